#pragma once

// What the adapters that take OCSP responses share.

#include <cstddef>
#include <cstdint>
#include <optional>

#include "differential/workers/worker.h"

namespace dervish::worker {

inline bool checks_responses(const Request& request) {
  return request.revocation != "off" && !request.ocsp_responses.empty();
}

// Why a library that takes no CRLs beside responses cannot be given this case; null if it can.
inline const char* obstacle_to_responses(const Request& request) {
  return checks_responses(request) && !request.crls.empty()
             ? "how to combine CRLs and OCSP responses is the application's choice"
             : nullptr;
}

// The same for one that takes a single stapled response, which is for the target.
inline const char* obstacle_to_staple(const Request& request) {
  return checks_responses(request) && request.ocsp_responses.size() > 1
             ? "it takes one OCSP response, for the target"
             : obstacle_to_responses(request);
}

// For a library that leaves the times to its caller (RFC 6960 3.2).
inline bool is_current(const Request& request, std::int64_t this_update,
                       std::optional<std::int64_t> next_update) {
  return this_update <= request.time &&
         (next_update
              ? request.time < *next_update
              : static_cast<std::uint64_t>(request.time - this_update) <= request.ocsp_max_age);
}

// One certificate's status, where the library judges one answer at a time. A revocation stands
// whatever else is said, so that the order of the answers does not matter.
class Status {
 public:
  void take(Response answer) {
    if (!best_ || rank(answer) > rank(*best_)) best_ = std::move(answer);
  }
  [[nodiscard]] Response result() const {
    return best_.value_or(reject("revocation-unknown", "no response is about the certificate"));
  }

 private:
  static int rank(const Response& answer) {
    return answer.reason == "revoked" ? 2 : answer.verdict == "accept" ? 1 : 0;
  }

  std::optional<Response> best_;
};

}  // namespace dervish::worker
