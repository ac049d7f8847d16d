// Takes a case apart into what the builder would make it from.

#include <algorithm>

#include "conformance/builder/edits.h"
#include "conformance/mutation/signing.h"
#include "conformance/mutation/variation.h"
#include "input/ber.h"

namespace dervish::conformance::mutation {
namespace {

// The elements of a SEQUENCE, to be taken in turn.
class Fields {
 public:
  explicit Fields(Bytes whole) : rest_(input::ber::read(whole).contents) {}

  // The next, if it has one of these tags or none is given.
  Buffer take(std::initializer_list<std::uint8_t> tags = {}) {
    const input::ber::Element next = input::ber::read(rest_);
    if (tags.size() != 0 && std::ranges::count(tags, next.tag) == 0) return {};
    rest_ = rest_.drop(next.whole.size());
    return next.whole.copy();
  }

 private:
  Bytes rest_;
};

Buffer inside(Bytes element) { return input::ber::read(element).contents.copy(); }

build::Extensions extensions_in(Bytes list) {
  build::Extensions all;
  for (const Buffer& item : build::children_of(list)) {
    Fields fields(item);
    all.add({inside(fields.take()), fields.take({tags::kBoolean}), inside(fields.take())});
  }
  return all;
}

void read_tbs(Fields tbs, build::Certificate& made) {
  made.version = tbs.take({input::ber::kContext0});
  made.serial = tbs.take();
  made.tbs_algorithm = tbs.take();
  made.issuer = tbs.take();
  const Buffer validity = tbs.take();
  Fields times(validity);
  made.not_before = times.take();
  made.not_after = times.take();
  made.subject = tbs.take();
  made.public_key_info = tbs.take();
  made.issuer_unique_id = tbs.take({tags::kContext | 1});
  made.subject_unique_id = tbs.take({tags::kContext | 2});
  made.extensions = extensions_in(inside(tbs.take()));
}

void read_tbs(Fields tbs, build::Crl& made) {
  made.version = tbs.take({tags::kInteger});
  made.tbs_algorithm = tbs.take();
  made.issuer = tbs.take();
  made.this_update = tbs.take();
  made.next_update = tbs.take({tags::kUtcTime, tags::kGeneralizedTime});
  for (const Buffer& item : build::children_of(tbs.take({tags::kSequence}))) {
    Fields entry(item);
    made.entries.push_back({entry.take(), entry.take(), extensions_in(entry.take())});
  }
  made.extensions = extensions_in(inside(tbs.take()));
}

build::OcspAnswer read_answer(Fields fields) {
  build::OcspAnswer made;
  const Buffer whole_id = fields.take();
  Fields id(whole_id);
  made.hash_algorithm = id.take();
  made.name_hash = id.take();
  made.key_hash = id.take();
  made.serial = id.take();
  made.status = fields.take();
  made.this_update = fields.take();
  made.next_update = inside(fields.take({input::ber::kContext0}));
  made.extensions = extensions_in(inside(fields.take()));
  return made;
}

void read_tbs(Fields tbs, build::OcspResponse& made) {
  made.version = tbs.take({input::ber::kContext0});
  made.responder_id = tbs.take();
  made.produced_at = tbs.take();
  made.answers.clear();
  for (const Buffer& item : build::children_of(tbs.take()))
    made.answers.push_back(read_answer(Fields(item)));
  made.extensions = extensions_in(inside(tbs.take()));
}

template <class Object>
Object read_signed(Bytes encoded, const std::optional<Signer>& signer) {
  Object made;
  Fields whole(encoded);
  const Buffer tbs = whole.take();
  read_tbs(Fields(tbs), made);
  made.outer_algorithm = whole.take();
  if (signer) {
    made.signer = signer->key;
    made.signing = signer->how;
  } else {
    made.edit_signature = [bad = whole.take()](Buffer& bits) { bits = bad; };
  }
  if constexpr (std::is_same_v<Object, build::Certificate>) {
    made.key = key_of(encoded).value_or(kStranger);
    if (made.public_key_info == made.key.public_key_info()) made.public_key_info.reset();
    const build::Extension own_id = build::subject_key_id(made.key.identifier());
    for (build::Extension& each : made.extensions.list) {
      if (each.id == own_id.id && each.value == own_id.value) each.value.reset();
    }
  }
  return made;
}

template <class Object>
Object read_object(const Case& test_case, path::Source source) {
  auto made = read_signed<Object>(test_case.object(source), signer_of(test_case, source));
  made.rank = static_cast<int>(source.index);
  return made;
}

// Leaves to the builder what it would write anyway, so that those parts follow a later change.
void follow(build::Signed& object, const build::Certificate& by) {
  const build::Key signer = object.signer.value_or(by.key);
  const build::Extension key_id = build::authority_key_id(signer.identifier());
  for (build::Extension& each : object.extensions.list) {
    if (each.id == key_id.id && each.value == key_id.value) each.value.reset();
  }
  for (std::optional<Buffer>* claimed : {&object.tbs_algorithm, &object.outer_algorithm}) {
    if (*claimed == signer.signature_algorithm(object.signing)) claimed->reset();
  }
  if (object.issuer == by.subject) object.issuer.reset();
  if (signer == by.key) object.signer.reset();
}

// Ties the answer to the certificate that it is about, or else to that one's issuer, if it can.
bool follow(build::OcspAnswer& answer, const build::Chain& chain) {
  const Buffer id = answer.cert_id(chain);
  for (const bool has_own_serial : {false, true}) {
    for (std::size_t position = 0; position <= chain.intermediates.size() + 1; ++position) {
      for (const crypto::Hash hash : {crypto::Hash::kSha1, crypto::Hash::kSha256,
                                      crypto::Hash::kSha384, crypto::Hash::kSha512}) {
        build::OcspAnswer tied = answer;
        tied.position = position;
        tied.hash = hash;
        tied.name_hash = tied.key_hash = std::nullopt;
        if (!has_own_serial) tied.serial.reset();
        if (tied.cert_id(chain) != id) continue;
        if (tied.hash_algorithm == build::hash_algorithm(hash)) tied.hash_algorithm.reset();
        answer = std::move(tied);
        return true;
      }
    }
  }
  return false;
}

void follow(build::OcspResponse& response, const build::Chain& chain) {
  for (build::OcspAnswer& answer : response.answers) {
    if (follow(answer, chain)) response.position = answer.position;
  }
  const build::Certificate& authority = chain.at(response.position + 1);
  for (build::Certificate& included : response.other_certs) follow(included, authority);
  const Buffer id = std::exchange(response.responder_id, std::nullopt).value();
  response.by_key = !id.empty() && id[0] != input::ber::kContext1;
  if (auto& list = response.other_certs;
      !list.empty() && list[0].key != authority.key &&
      (response.signer == list[0].key || response.edit_signature)) {
    response.delegate = list[0];
    list.erase(list.begin());
  }
  follow(static_cast<build::Signed&>(response), response.delegate.value_or(authority));
  if (response.responder(chain) != id) response.responder_id = id;
}

build::OcspResponse read_response(const Case& test_case, path::Source source,
                                  const build::Chain& chain) {
  Fields outer(test_case.object(source));
  const Buffer status = outer.take();
  const Buffer wrapped = inside(outer.take());
  Fields bytes(wrapped);
  const Buffer type = bytes.take();
  const Buffer basic = inside(bytes.take());
  auto made = read_signed<build::OcspResponse>(basic, signer_of(test_case, source));
  std::tie(made.status, made.type, made.rank) =
      std::tuple(status, type, static_cast<int>(source.index));
  const Bytes certs = input::ber::read(basic).children(4).back().contents;
  for (const Buffer& each : build::children_of(certs)) {
    made.other_certs.push_back(
        read_signed<build::Certificate>(each, signer_of_included(test_case, each)));
  }
  follow(made, chain);
  return made;
}

// Takes the likeliest issuer of `below` out of the lists: by its key, by its name, and an anchor
// before an intermediate. True if that is an anchor; nothing if there is none.
std::optional<bool> take_issuer(build::Chain& chain, const build::Certificate& below) {
  std::tuple<bool, bool, bool> best{false, false, true};
  std::optional<std::size_t> found;
  for (const bool is_anchor : {true, false}) {
    const auto& list = is_anchor ? chain.other_anchors : chain.other_intermediates;
    for (std::size_t index = 0; index < list.size(); ++index) {
      const std::tuple merit(below.signer == list[index].key, below.issuer == list[index].subject,
                             is_anchor);
      if (merit > best) std::tie(best, found) = std::pair(merit, index);
    }
  }
  if (!found) return std::nullopt;
  const bool is_anchor = std::get<2>(best);
  auto& list = is_anchor ? chain.other_anchors : chain.other_intermediates;
  (is_anchor ? chain.anchor : chain.intermediates.emplace_back()) = list[*found];
  list.erase(list.begin() + static_cast<std::ptrdiff_t>(*found));
  return is_anchor;
}

}  // namespace

std::optional<build::Chain> chain_of(const Case& test_case) {
  if (has_foreign_issuer(test_case) || std::ranges::count(test_case.anchors, test_case.target) != 0)
    return std::nullopt;
  build::Chain chain;
  chain.options = test_case.options;
  chain.intermediates.clear();
  for (const path::Source source : test_case.sources()) {
    if (source.role == path::Role::kCrl) {
      chain.crls.push_back(read_object<build::Crl>(test_case, source));
    } else if (is_certificate(source.role)) {
      auto& list =
          source.role == path::Role::kAnchor ? chain.other_anchors : chain.other_intermediates;
      (source.role == path::Role::kTarget ? chain.leaf : list.emplace_back()) =
          read_object<build::Certificate>(test_case, source);
    }
  }
  for (std::optional<bool> is_whole = false; is_whole != true;) {
    is_whole = take_issuer(chain, chain.at(chain.intermediates.size()));
    if (!is_whole) return std::nullopt;
  }
  for (build::Crl& crl : chain.crls) {
    // Of several CAs with one name, the one that has signed it.
    const auto merit = [&](std::size_t position) {
      const build::Certificate& by = chain.at(position + 1);
      return std::pair(crl.issuer == by.subject, crl.signer == by.key);
    };
    for (std::size_t position = 1; position <= chain.intermediates.size(); ++position) {
      if (merit(position) > merit(crl.position)) crl.position = position;
    }
    follow(crl, chain.at(crl.position + 1));
  }
  for (std::size_t position = 0; position <= chain.intermediates.size() + 1; ++position)
    follow(chain.at(position), chain.at(position + 1));
  for (auto* list : {&chain.other_intermediates, &chain.other_anchors}) {
    for (build::Certificate& other : *list) follow(other, other);
  }
  for (std::size_t index = 0; index < test_case.ocsp_responses.size(); ++index)
    chain.responses.push_back(read_response(test_case, {path::Role::kOcspResponse, index}, chain));
  const Case again = chain.to_case();
  const auto objects = [](const Case& of) {
    return std::tie(of.target, of.intermediates, of.anchors, of.crls, of.ocsp_responses);
  };
  return objects(again) == objects(test_case) ? std::optional(std::move(chain)) : std::nullopt;
}

}  // namespace dervish::conformance::mutation
