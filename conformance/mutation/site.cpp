#include "conformance/mutation/site.h"

#include <vector>

#include <dervish/der/time.h>
#include <dervish/x509/extensions.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/mutation/values.h"

namespace dervish::conformance::mutation {
namespace {

using namespace build;

constexpr std::int64_t kYear2000 = 946'684'800;
constexpr std::int64_t kEndOf31Bits = 0x7fff'ffff;
constexpr std::int64_t kEndOf9999 = 253'402'300'799;

std::int64_t gap(Random& random) {
  const auto most = random.pick<std::size_t>({1, 1, 60, 86'400, 400 * 86'400, 9'000 * 86'400});
  return 1 + static_cast<std::int64_t>(random.below(most));
}

// A certificate that needs no CRL would undo what most operators do to CRLs and their locations.
void expect_status(Chain& chain) {
  for (const Bytes id : {oid::kNoRevAvail.bytes(), oid::kOcspNoCheck.bytes()}) {
    std::vector<Extension>& list = chain.leaf.extensions.list;
    if (std::erase_if(list, [id](const Extension& each) { return Bytes(each.id) == id; }) == 0)
      continue;
    chain.crls.clear();
    chain.options.revocation = path::Revocation::kOff;
  }
}

// A response that an earlier operator left would give a status where this one means there to be
// none.
void drop_responses(Chain& chain) {
  if (!std::exchange(chain.responses, {}).empty())
    chain.options.revocation = path::Revocation::kOff;
}

void give_crls(const Site& at) {
  at.remove_everywhere(oid::kCrlDistributionPoints);
  at.remove_everywhere(oid::kFreshestCrl);
  at.chain.add_crls();
  if (at.position == 0 && !at.random.one_in(4)) {
    at.chain.crls.resize(1);
    at.chain.options.revocation = path::Revocation::kLeaf;
  }
  for (Crl& crl : at.chain.crls) {
    using namespace x509::key_usage;
    at.chain.at(crl.position + 1).extensions.set(key_usage(kKeyCertSign | kCrlSign));
    crl.this_update = moment(at.now() - kDay);
    crl.next_update = moment(at.now() + kDay);
  }
  for (std::size_t count = at.place == kCrlEntry ? 1 + at.random.below(2) : at.random.below(2);
       count > 0; --count) {
    at.crl().revoke(other_serial(at.certificate().serial, at.random)).date =
        moment(at.now() - 2 * kDay);
  }
}

}  // namespace

std::optional<Site> Site::choose(Chain& chain, unsigned places, Random& random) {
  std::vector<Place> choices;
  for (const Place place : {kLeaf, kLeaf, kIntermediate, kIntermediate, kAnchor, kCrl, kCrlEntry}) {
    if ((places & place) != 0) choices.push_back(place);
  }
  const std::size_t intermediates = chain.intermediates.size();
  drop_responses(chain);
  expect_status(chain);
  Site site{chain, random, random.pick(choices), 0};
  if (site.place == kIntermediate) {
    if (intermediates == 0) return std::nullopt;
    site.position = 1 + random.below(intermediates);
  } else if (site.place == kAnchor) {
    site.position = site.anchor_position();
  } else if (site.place != kLeaf) {
    site.position = random.one_in(3) ? random.below(intermediates + 1) : 0;
    give_crls(site);
  }
  return site;
}

Signed& Site::object() const {
  return place == kCrl || place == kCrlEntry ? static_cast<Signed&>(crl()) : certificate();
}

Extensions& Site::extensions() const {
  return place == kCrlEntry ? crl().entries.front().extensions : object().extensions;
}

std::string Site::describe() const {
  if (place == kAnchor) return "the anchor";
  const std::string holder = position == 0 ? "the leaf" : fmt::format("intermediate {}", position);
  return place == kCrl || place == kCrlEntry ? "the CRL for " + holder : holder;
}

std::int64_t Site::earlier() const {
  const auto edge = random.pick<std::int64_t>({der::kYear1950, -1, 0, kYear2000 - 1, kYear2000});
  return random.one_in(6) && edge < now() ? edge : now() - gap(random);
}

std::int64_t Site::later() const {
  const auto edge = random.pick<std::int64_t>(
      {kEndOf31Bits + 1, der::kYear2050 - 1, der::kYear2050, 2 * kEndOf31Bits + 2, kEndOf9999});
  return random.one_in(6) && edge > now() ? edge : now() + gap(random);
}

void Site::remove_everywhere(Bytes extension_id) const {
  for (std::size_t each = 0; each <= anchor_position(); ++each) {
    chain.at(each).extensions.remove(extension_id);
  }
}

void Site::drop_crls() const {
  chain.crls.clear();
  chain.options.revocation = path::Revocation::kOff;
}

void Site::reset_names() const {
  drop_crls();
  remove_everywhere(oid::kNameConstraints);
  remove_everywhere(oid::kSubjectAltName);
  remove_everywhere(oid::kCrlDistributionPoints);
  chain.options.peer_names.clear();
  chain.options.initial_permitted_subtrees.clear();
  chain.options.initial_excluded_subtrees.clear();
  for (std::size_t each = 0; each <= anchor_position(); ++each) {
    chain.at(each).issuer.reset();
    chain.at(each).subject = named(each == 0                   ? "Test Leaf"
                                   : each == anchor_position() ? "Test Root"
                                                               : fmt::format("Test CA {}", each));
  }
}

void Site::reset_policies() const {
  for (const Bytes id : {oid::kCertificatePolicies.bytes(), oid::kPolicyMappings.bytes(),
                         oid::kPolicyConstraints.bytes(), oid::kInhibitAnyPolicy.bytes()}) {
    remove_everywhere(id);
  }
  path::Options& options = chain.options;
  options.initial_policy_set.clear();
  options.initial_explicit_policy = false;
  options.initial_policy_mapping_inhibit = false;
  options.initial_any_policy_inhibit = false;
}

void Site::reset_keys() const {
  for (std::size_t each = 0; each <= anchor_position(); ++each) {
    chain.at(each).key = {KeyKind::kP256, static_cast<unsigned>(each)};
    chain.at(each).signing = {};
  }
}

void Site::reset_usage(unsigned bits) const {
  using namespace x509::key_usage;
  // The key has to suit the bits.
  chain.leaf.public_key_info.reset();
  if ((bits & (kKeyEncipherment | kDataEncipherment)) != 0) {
    chain.leaf.key = {KeyKind::kRsa2048};
  } else if (bits != kDigitalSignature && chain.leaf.key.kind != KeyKind::kRsa2048) {
    chain.leaf.key = {KeyKind::kP256, 0};
  }
  chain.leaf.extensions.set(key_usage(bits));
  remove_everywhere(oid::kExtKeyUsage);
  chain.options.key_usage = 0;
  chain.options.purposes.clear();
}

}  // namespace dervish::conformance::mutation
