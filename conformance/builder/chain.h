#pragma once

// A whole case, flawless until it is edited:
//
//   Chain chain;
//   chain.leaf.not_after = moment(kNow - 1);
//   const Case expired = chain.to_case();

#include <dervish/catalogue.h>
#include <dervish/path/options.h>

#include <cstddef>
#include <vector>

#include "conformance/builder/der.h"
#include "conformance/builder/extensions.h"
#include "conformance/builder/keys.h"
#include "conformance/builder/names.h"
#include "conformance/builder/objects.h"
#include "conformance/builder/ocsp.h"
#include "conformance/case.h"

namespace dervish::conformance::build {

// Each certificate's issuer name, authority key identifier and signature follow the next one up
// when the chain is encoded, so a change to a CA's name or key leaves the chain whole.
struct Chain {
  // A leaf for leaf.example.com, one intermediate and a root, with no finding under `profiles`.
  explicit Chain(ProfileSet profiles = {});

  Certificate leaf;                        // Number 0.
  std::vector<Certificate> intermediates;  // From the leaf's issuer up; numbers 2 and on.
  Certificate anchor;                      // Number 1.
  // More candidates. Each is self-signed until Signed::issued_by() says otherwise.
  std::vector<Certificate> other_intermediates;
  std::vector<Certificate> other_anchors;
  std::vector<Crl> crls;
  std::vector<OcspResponse> responses;
  path::Options options = plain_options();

  // The leaf's issuer.
  Certificate& ca() { return at(1); }
  // Position 0 is the leaf. The anchor comes after the intermediates, and at any later position.
  Certificate& at(std::size_t position);
  [[nodiscard]] const Certificate& at(std::size_t position) const;

  // Adds or removes intermediates next to the anchor. References to intermediates become invalid.
  void set_intermediates(std::size_t count);
  // Replaces `crls` by one for each position below the anchor, and turns revocation checking on.
  void add_crls();
  // Replaces `responses` by one for the leaf, or for each position below the anchor, and turns
  // revocation checking on. Those certificates then name a responder, and their CAs may sign.
  void add_responses(path::Revocation depth = path::Revocation::kLeaf);

  // Has every object signed with Signing::is_quick.
  Chain& quickly();

  // Signs everything. The id, description and expectation are left for the caller.
  [[nodiscard]] Case to_case() const;
};

}  // namespace dervish::conformance::build
