#pragma once

#include <optional>
#include <utility>

#include "differential/workers/worker.h"

namespace dervish::worker {

// The intermediates, anchors and CRLs that the library would not take. An adapter goes on without
// them, since the path may not need them, and has its answer settled here: never as an acceptance.
class Refusals {
 public:
  // `why` is a rejection in the library's words. The first of each kind is kept.
  void add_certificate(Response why) {
    if (!certificate_) certificate_ = std::move(why);
  }
  void add_crl(Response why) {
    if (!crl_) crl_ = std::move(why);
  }

  // `lacks_crl` is for libraries that do not miss a CRL themselves: whether some certificate is
  // left with none from its issuer.
  [[nodiscard]] Response settle(Response response, bool lacks_crl = false) const {
    const std::optional<Response>& first = certificate_ ? certificate_ : crl_;
    if (!first) return response;
    if (response.verdict == "accept") {
      if (crl_ && lacks_crl) return *crl_;
      // Whether that ends the validation is the application's choice.
      return unsupported("the library refuses an object, and accepts the path without it: " +
                         first->native);
    }
    // If the library then misses an issuer or a CRL, what it refused is the likelier cause.
    if (response.reason == "revocation-unknown" || (response.reason == "no-path" && certificate_)) {
      return reject(first->reason, first->native + "; then " + response.native);
    }
    return response;
  }

 private:
  std::optional<Response> certificate_, crl_;
};

}  // namespace dervish::worker
