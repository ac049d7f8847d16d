#pragma once

// A parser is not asked about chains, but about each of their objects by itself.

#include <mutex>
#include <unordered_set>

#include "conformance/case.h"

namespace dervish::conformance {

// What names an object, in an id or as a file.
std::string short_hash(Bytes object);

// What follows a suite's name, for its objects.
inline constexpr std::string_view kObjectsOfSuite = " objects";

// The case that has only this object. Its id depends on nothing but the object's bytes.
Case object_case(const Case& origin, path::Source source);

// Which object such a case is about.
path::Source object_of(const Case& test_case);

// Dervish's answer to such a case. Under kVerifier, only what is not DER or not of its ASN.1 type
// rejects.
path::Outcome parse_outcome(const Case& test_case, const path::Options& options);

// Threads may share it.
class DistinctObjects {
 public:
  // A case for each object that no earlier call has had.
  std::vector<Case> take(const Case& test_case);

 private:
  // It then starts again, so that a long campaign does not fill the memory.
  static constexpr std::size_t kMostKept = 4'000'000;

  std::mutex mutex_;
  std::unordered_set<std::size_t> seen_;
};

}  // namespace dervish::conformance
