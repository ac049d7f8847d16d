#include <dervish/x509/oids.h>

namespace dervish::oid {
namespace {

constexpr Named kNamed[] = {
#define DERVISH_OID(constant, name, dotted) {name, (constant).bytes()},
#include <dervish/x509/oids.def>
#undef DERVISH_OID
};

}  // namespace

std::span<const Named> all() { return kNamed; }

std::string describe(Bytes content) {
  for (const Named& named : kNamed) {
    if (named.content == content) return std::string(named.name);
  }
  return der::oid_to_string(content);
}

std::optional<Buffer> parse(std::string_view name_or_dotted) {
  for (const Named& named : kNamed) {
    if (named.name == name_or_dotted) return named.content.copy();
  }
  return der::oid_from_string(name_or_dotted);
}

}  // namespace dervish::oid
