#pragma once

// What variations are written with. One is added by one call:
//
//   all.add_on_either_side("purpose", [](Chain& chain, Side side) {
//     return add_items(chain.leaf, oid::kExtKeyUsage, object_id(idle_id(1)), side);
//   });
//
// It has to keep the verdict of every chain for which it returns true, valid or not.

#include <algorithm>

#include <dervish/x509/general_name.h>
#include <dervish/x509/oids.h>

#include "conformance/builder/edits.h"
#include "conformance/mutation/variation.h"

namespace dervish::conformance::mutation {

using namespace build;
using x509::NameForm;

// Where something is added to a list, and so on which side of what matters.
enum class Side : std::uint8_t { kBefore, kAfter };

struct Variations {
  std::vector<Variation> list;

  void add(std::string name, std::function<bool(Chain&)> edit);
  void add_plain(std::string name, std::function<bool(Chain&)> edit);
  void add_large(std::string name, std::function<bool(Chain&)> edit);
  void add_on_either_side(const std::string& name, const std::function<bool(Chain&, Side)>& edit,
                          Demand demand = Demand::kFeature);
};

// One for each file of variations/.
void vary_pool(Variations& all);
void vary_path(Variations& all);
void vary_fields(Variations& all);
void vary_names(Variations& all);
void vary_usage(Variations& all);
void vary_crls(Variations& all);
void vary_responses(Variations& all);

// The leaf and its intermediates come first, in their order.
std::vector<Certificate*> certificates_below_anchors(Chain& chain);
std::vector<Certificate*> certificates_of(Chain& chain);
std::vector<Signed*> objects_of(Chain& chain);
// Those inside responses, which are not among the above.
std::vector<Certificate*> responders_of(Chain& chain);

inline bool has(const Signed& object, Bytes id) { return object.extensions.find(id) != nullptr; }
bool has_just(const Signed& object, const Extension& extension);
bool anyone_has(Chain& chain, std::initializer_list<Bytes> ids);
// Whether some extension or initial subtree has an element for which this holds.
bool mentions(Chain& chain, const std::function<bool(Bytes element)>& wanted);
bool mentions_directory_name(Chain& chain);
// Whether each object has the name and the signature of the certificate above it, and nothing else
// is given.
bool is_one_line(Chain& chain);
// Whether it is a CA as the builder makes one, whatever its name, key and serial number.
bool is_stock_authority(const Chain& chain, const Certificate& certificate);
bool has_policy_inputs(const path::Options& options);
// Whether faults of the issuer's are passed over.
inline bool is_forgiving(const Chain& chain) {
  return chain.options.strictness == Strictness::kVerifier;
}

// Nothing if the element is no valid time.
std::optional<std::int64_t> seconds_in(Bytes time);
// The contents octets of an identifier that nobody knows, and no other case has.
Buffer idle_id(std::size_t number);
// `count` elements, made from their numbers.
Der many(std::size_t count, const std::function<Der(std::size_t)>& make);
// Adds to the SEQUENCE that is the extension's value. False if the object has none.
bool add_items(Signed& object, Bytes id, Bytes items, Side side);
// A flawless root with a name, a key and a serial number that the chain does not have yet.
Certificate new_authority(Chain& chain, std::string_view name);
// An empty CRL that is current.
Crl new_crl(const Chain& chain, std::size_t position);
// A response that is current and says "good", and a responder that is valid.
OcspResponse new_response(const Chain& chain, std::size_t position);
Certificate new_responder(const Chain& chain, unsigned number);
// The rank of an object that stands on that side of all the others.
int rank_on(Chain& chain, Side side);

}  // namespace dervish::conformance::mutation
