#pragma once

// Many libraries accept no chain unless it has, say, a host name to check. Cases are given what the
// library needs, unless that is what they test.

#include <array>
#include <bitset>
#include <string_view>

#include "differential/claims/look.h"
#include "differential/protocol/verdict.h"

namespace dervish::differential {

enum Need : std::uint8_t { kAltName, kHostName, kUsageInTarget, kUsageInIssuers, kPurpose };
inline constexpr std::size_t kNeedCount = 5;
using Needs = std::bitset<kNeedCount>;

struct NeedWords {
  std::string_view key;
  std::string_view what;
  std::string_view role;
  std::string_view field;
};

inline constexpr std::array<NeedWords, kNeedCount> kNeedWords{{
    {"subjectAltName", "a subjectAltName in the target", "target", "subjectAltName"},
    {"host-name", "a host name to check", "input", "names"},
    {"extKeyUsage", "serverAuth in the target's extKeyUsage", "target", "extKeyUsage"},
    {"extKeyUsage-in-ca", "serverAuth in each intermediate's extKeyUsage", "intermediate",
     "extKeyUsage"},
    {"purpose", "a purpose to check", "input", "purposes"},
}};

struct Fitted {
  SharedLook look;
  Needs unmet;  // To meet these would have changed what the case tests.
};

// The case with what is needed, and with nothing else changed that Dervish can see. For a library
// without CRLs, a case that does not turn on its CRLs is given none.
Fitted fit(const SharedLook& look, Needs needs, const Implementation& library);

}  // namespace dervish::differential
