#pragma once

// The cases of check-peer.

#include <cstdint>
#include <span>
#include <string_view>

#include <dervish/catalogue.h>
#include <variant>

#include "conformance/builder/chain.h"

namespace dervish::differential::self_check_cases {

// What another verdict than the expected one shows.
enum class Shows : std::uint8_t {
  kMistake,  // Every library gets it right.
  kDoubt,    // Some libraries do not, so the author has to look.
  kNothing,  // It is asked only to see that an answer comes.
};

struct Probe {
  std::string_view subject;
  Reason reason;  // kNone to accept.
  std::string_view hint;
  // An edit of the plain chain, or the feature whose first probe has the case.
  std::variant<void (*)(conformance::build::Chain&), const char*> source;
  std::string_view declared;  // It is asked only of a peer that declares this.
  Shows shows = Shows::kMistake;

  [[nodiscard]] conformance::Case to_case() const;
};

// The first is the plain chain from which the others are made.
std::span<const Probe> all();
// Each is about the chain's first CRL, or else its leaf.
std::span<const Probe> for_parsers();

}  // namespace dervish::differential::self_check_cases
