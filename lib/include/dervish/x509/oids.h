#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <dervish/bytes.h>
#include <dervish/der/oid.h>

namespace dervish::oid {

#define DERVISH_OID(constant, name, dotted) inline constexpr der::OidConstant constant{dotted};
#include <dervish/x509/oids.def>
#undef DERVISH_OID

struct Named {
  std::string_view name;
  Bytes content;
};

// Every identifier above, with its name.
std::span<const Named> all();
// The identifier's name if it has one here, otherwise its dotted form.
std::string describe(Bytes content);
// The contents octets for a name from the table or a dotted form.
std::optional<Buffer> parse(std::string_view name_or_dotted);

}  // namespace dervish::oid
