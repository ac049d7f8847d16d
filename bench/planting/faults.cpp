#include "bench/planting/faults.h"

#include <algorithm>
#include <array>
#include <cctype>

namespace dervish::planting {
namespace {

bool is_word(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

// The end of the comment, literal or directive that starts at `at`; `at` itself if none does.
std::size_t end_of_prose(std::string_view source, std::size_t at) {
  const char first = source[at];
  if (first == '#' || source.substr(at, 2) == "//") {
    return std::min(source.find('\n', at), source.size());
  }
  const bool separator = at > 0 && std::isxdigit(static_cast<unsigned char>(source[at - 1])) != 0;
  if (first != '"' && (first != '\'' || separator)) return at;
  while (++at < source.size() && source[at] != first) at += source[at] == '\\' ? 1 : 0;
  return std::min(at + 1, source.size());
}

// The source with all that is not code blanked out.
std::string code_of(std::string_view source) {
  std::string code(source);
  for (std::size_t at = 0; at < source.size();) {
    const std::size_t end = end_of_prose(source, at);
    code.replace(at, end - at, end - at, '$');
    at = std::max(end, at + 1);
  }
  return code;
}

void add_comparisons(std::string_view code, std::vector<Fault>& faults) {
  struct Comparison {
    std::string_view text, flipped, shifted;
  };
  static constexpr std::array<Comparison, 6> kComparisons = {{{"==", "!=", ""},
                                                              {"!=", "==", ""},
                                                              {"<", ">=", "<="},
                                                              {"<=", ">", "<"},
                                                              {">", "<=", ">="},
                                                              {">=", "<", ">"}}};
  for (std::size_t at = 1; at < code.size(); ++at) {
    if (code[at - 1] != ' ') continue;
    const std::string_view token = code.substr(at, code.find_first_of(" \n", at) - at);
    for (const Comparison& comparison : kComparisons) {
      if (token != comparison.text) continue;
      faults.push_back({"flipped", at, token.size(), std::string(comparison.flipped)});
      if (comparison.shifted.empty()) continue;
      faults.push_back({"off-by-one", at, token.size(), std::string(comparison.shifted)});
    }
  }
}

// An `if` that is never taken, and a call of a check that is never made.
void add_dropped_checks(std::string_view code, std::vector<Fault>& faults) {
  for (std::size_t at = 2; at < code.size(); ++at) {
    if (is_word(code[at - 1])) continue;
    const std::string_view rest = code.substr(at);
    if (rest.starts_with("check") && code.substr(at - 2, 2) == "  " &&
        std::string_view(";{}$").find(code[code.find_last_not_of(" \n", at - 1)]) !=
            std::string_view::npos) {
      faults.push_back({"dropped", at, 0, "if (false) "});
    }
    if (!rest.starts_with("if (")) continue;
    std::size_t close = 3;
    for (int depth = 1; depth > 0 && ++close < rest.size();) {
      depth += int{rest[close] == '('} - int{rest[close] == ')'};
    }
    // A condition that declares something cannot be taken away.
    if (rest.substr(0, close).find(" = ") != std::string_view::npos) continue;
    faults.push_back({"dropped", at + 4, close - 4, "false"});
  }
}

}  // namespace

std::vector<Fault> possible_faults(std::string_view source) {
  const std::string code = code_of(source);
  std::vector<Fault> faults;
  add_comparisons(code, faults);
  add_dropped_checks(code, faults);
  return faults;
}

}  // namespace dervish::planting
