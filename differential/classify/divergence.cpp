#include "differential/classify/divergence.h"

#include <fmt/format.h>

#include "support/names.h"

namespace dervish::differential {
namespace {

constexpr std::array<std::string_view, 9> kClasses{
    "accepts-invalid", "crash",        "timeout",     "rejects-valid", "accepts-malformed",
    "unexplained",     "wrong-reason", "restrictive", "lenient"};

}  // namespace

std::string_view to_string(Class kind) { return kClasses.at(static_cast<std::size_t>(kind)); }

std::optional<Class> parse_class(std::string_view name) {
  return support::named<Class>(kClasses, name);
}

Clause clause_of(const Cause& cause, ProfileSet profiles) {
  if (cause.rule) {
    if (const Clause own = clause(*cause.rule, profiles)) return own;
    for (const Clause& other : info(*cause.rule).clauses) {
      if (other) return other;
    }
  }
  return {"RFC 5280", "6.1"};
}

std::string divergence_id(std::string_view implementation, const Cause& cause) {
  const std::string_view subject = cause.rule ? to_string(*cause.rule) : cause.detail;
  return fmt::format("{}_{}{}{}", implementation, to_string(cause.kind), subject.empty() ? "" : "_",
                     subject);
}

bool is_divergence_id(std::string_view text) {
  using namespace std::string_view_literals;
  return !text.empty() && text[0] != '.' && text.find_first_of("/\0"sv) == std::string_view::npos;
}

}  // namespace dervish::differential
