// OCSP responses and answers that are beside the point, and other ways to say the same status.

#include "conformance/mutation/variations/parts.h"

namespace dervish::conformance::mutation {
namespace {

// A variation that makes one change in each response, and needs it to apply to all.
std::function<bool(Chain&)> in_each(const std::function<bool(OcspResponse&, Chain&)>& edit) {
  return [edit](Chain& chain) {
    return std::ranges::all_of(chain.responses, [&](OcspResponse& each) {
      return !each.type.empty() && edit(each, chain);
    });
  };
}

bool follows_signer(const OcspResponse& response) {
  return !response.responder_id && !response.issuer && !response.signer && !response.raw_certs;
}

// Its serial number is of no certificate that a case has.
OcspAnswer idle_answer(const Chain& chain, const OcspResponse& response, std::size_t number) {
  OcspAnswer made = new_response(chain, response.position).answer();
  made.serial = integer(0x1d1e'0000'0000'0000 + static_cast<std::int64_t>(number));
  if (number % 2 == 0) made.status = revoked_status(*chain.options.time - 40 * kDay);
  return made;
}

bool add_answers(OcspResponse& response, const Chain& chain, std::size_t count, Side side) {
  std::vector<OcspAnswer>& answers = response.answers;
  if (answers.empty()) return false;
  for (std::size_t number = 0; number < count; ++number)
    answers.insert(side == Side::kBefore ? answers.begin() : answers.end(),
                   idle_answer(chain, response, number));
  return true;
}

void add_signers(Variations& all) {
  all.add_plain("responder-by-key", in_each([](OcspResponse& each, Chain& /*chain*/) {
                  return follows_signer(each) && !std::exchange(each.by_key, true);
                }));
  all.add("delegated", in_each([](OcspResponse& each, Chain& chain) {
            if (each.delegate || !follows_signer(each) || each.outer_algorithm) return false;
            each.delegate = new_responder(chain, 70 + static_cast<unsigned>(each.position));
            return is_one_line(chain);
          }));
  all.add("rsa-responder", in_each([](OcspResponse& each, Chain& /*chain*/) {
            if (!each.delegate || !follows_signer(each) || each.outer_algorithm) return false;
            const Key rsa{KeyKind::kRsa2048, 2};
            return std::exchange(each.delegate->key, rsa) != rsa &&
                   !each.delegate->public_key_info && each.includes_delegate;
          }));
  all.add("idle-responder", in_each([](OcspResponse& each, Chain& chain) {
            each.other_certs.push_back(new_responder(chain, 79));
            return !each.raw_certs && each.other_certs.size() == 1;
          }));
}

void add_answer_lists(Variations& all) {
  all.add_on_either_side("answer", [](Chain& chain, Side side) {
    return in_each([side](OcspResponse& each, Chain& whole) {
      return add_answers(each, whole, 1, side);
    })(chain);
  });
  all.add_large("100-answers", in_each([](OcspResponse& each, Chain& chain) {
                  return add_answers(each, chain, 100, Side::kBefore);
                }));
  all.add("sha256-cert-id", in_each([](OcspResponse& each, Chain& /*chain*/) {
            return !each.answers.empty() && std::ranges::all_of(each.answers, [](OcspAnswer& one) {
              return !one.hash_algorithm && !one.name_hash && !one.key_hash &&
                     std::exchange(one.hash, crypto::Hash::kSha256) != crypto::Hash::kSha256;
            });
          }));
  all.add_plain(
      "response-extensions", in_each([](OcspResponse& each, Chain& chain) {
        if (has(each, idle_id(7))) return false;
        each.extensions.add(extension(idle_id(7), null()));
        for (OcspAnswer& one : each.answers) {
          one.extensions.set(extension(oid::kOcspArchiveCutoff,
                                       generalized_time(*chain.options.time - 400 * kDay)));
        }
        return true;
      }));
}

void add_other_responses(Variations& all) {
  all.add("nonce-asked", [](Chain& chain) {
    const Buffer nonce(32, 0x4e);
    if (anyone_has(chain, {oid::kOcspNonce}) || std::exchange(chain.options.ocsp_nonce, nonce))
      return false;
    for (OcspResponse& each : chain.responses) each.extensions.add(ocsp_nonce(nonce));
    return true;
  });
  // A serial number means something only with its issuer's hashes.
  all.add("strangers-response", [](Chain& chain) {
    const Certificate stranger = new_authority(chain, "Unused Root");
    OcspResponse other = new_response(chain, 0);
    other.issued_by(stranger);
    OcspAnswer& answer = other.answer();
    answer.name_hash = octet_string(crypto::digest(answer.hash, stranger.subject));
    answer.key_hash = octet_string(stranger.key.identifier());
    answer.status = revoked_status(*chain.options.time - 40 * kDay);
    other.rank = rank_on(chain, Side::kBefore);
    chain.other_anchors.push_back(stranger);
    chain.responses.push_back(std::move(other));
    return true;
  });
  all.add("outdated-response", [](Chain& chain) {
    OcspResponse old(0);
    old.produced_at = old.answer().this_update = generalized_time(*chain.options.time - 90 * kDay);
    old.answer().next_update = generalized_time(*chain.options.time - 83 * kDay);
    old.rank = rank_on(chain, Side::kBefore);
    chain.responses.push_back(std::move(old));
    return true;
  });
}

}  // namespace

void vary_responses(Variations& all) {
  add_signers(all);
  add_answer_lists(all);
  add_other_responses(all);
}

}  // namespace dervish::conformance::mutation
