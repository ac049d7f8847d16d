// Operators for a case of any shape: those that must change nothing, and the blind ones.
#include <algorithm>
#include <set>

#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <fmt/format.h>

#include "conformance/der_tree/mutator.h"
#include "conformance/mutation/operators/vocabulary.h"
#include "conformance/mutation/variation.h"

namespace dervish::conformance::mutation {
namespace {

using path::Role;
using path::Source;

// The leaf is the cheapest to judge again, as peers keep the issuers that they have parsed.
Source pick_object(Draft& draft) {
  const Source source = draft.random.one_in(3) ? Source{} : draft.random.pick(draft.test.sources());
  draft.where = fmt::format("the {}", to_string(source.role));
  return source;
}

bool vary_case(Draft& draft) {
  Case& test = draft.test;
  std::optional<Chain> chain = chain_of(test);
  const bool is_of_verifier =
      test.expected.verdict != Expected::kReject ||
      (test.expected.rule && info(*test.expected.rule).kind == Kind::kVerifier);
  draft.where = chain && is_of_verifier ? vary(*chain, draft.random) : "";
  if (draft.where.empty()) return false;
  const Case made = chain->quickly().to_case();
  std::tie(test.target, test.intermediates, test.anchors, test.crls, test.ocsp_responses,
           test.options) = std::tie(made.target, made.intermediates, made.anchors, made.crls,
                                    made.ocsp_responses, made.options);
  test.expected = {test.expected.verdict};
  return true;
}

bool edit_tree(Draft& draft, TreeEdit edit) {
  const Source source = pick_object(draft);
  const Case& donor = draft.donor();
  const auto& alike = source.role == Role::kCrl ? donor.crls : donor.ocsp_responses;
  const Bytes other = !is_certificate(source.role) && !alike.empty()
                          ? alike.front()
                          : donor.object(draft.random.pick(donor.sources()));
  const Buffer& object = draft.test.object(source);
  // Mostly in the signed part, which is then signed again. Elsewhere the signature stays.
  const bool signed_part = !draft.random.one_in(10) && !tbs_of(object).empty();
  DerTree whole(object);
  if (whole.size() <= kTbs) return false;
  const DerTree::Index tbs = tbs_node(whole, source.role);
  DerTree tree(signed_part ? whole.whole(tbs) : Bytes(object));
  const MutationOptions options{.donor = signed_part ? tbs_of(other) : other, .max_size = 4096};
  if (!apply_edit(edit, tree, draft.random, options)) return false;
  if (signed_part) {
    whole.replace(tbs, tree.bytes());
    replace_object(draft.test, source, whole.bytes());
  } else {
    object_in(draft.test, source) = with_certs_signed(draft.test, source, tree.bytes());
  }
  return true;
}

// Gives an element another value in every object that has it, so that names still chain.
bool edit_shared_value(Draft& draft) {
  const DerTree tbs(tbs_of(draft.test.object(pick_object(draft))));
  const auto index = static_cast<DerTree::Index>(draft.random.below(tbs.size()));
  if (tbs[index].container || tbs[index].header_size == 0) return false;
  DerTree value(tbs.whole(index));
  if (!apply_edit(draft.random.one_in(3) ? TreeEdit::kRespell : TreeEdit::kValue, value,
                  draft.random)) {
    return false;
  }
  replace_everywhere(draft.test, tbs.whole(index), value.bytes());
  return true;
}

bool edit_inputs(Draft& draft) {
  path::Options& options = draft.test.options;
  const path::Options before = options;
  const path::Options& other = draft.donor().options;
  switch (draft.random.below(7)) {
    case 0:
      options.revocation = static_cast<path::Revocation>(draft.random.below(3));
      break;
    case 1:
      options.initial_policy_set = other.initial_policy_set;
      options.initial_explicit_policy = !options.initial_explicit_policy;
      break;
    case 2:
      options.initial_any_policy_inhibit = draft.random.one_in(2);
      options.initial_policy_mapping_inhibit = draft.random.one_in(2);
      break;
    case 3:
      options.peer_names = {{.value = draft.random.pick({"leaf.example.com", "example.com"})}};
      break;
    case 4:
      options.purposes = {draft.random.pick<Bytes>({oid::kServerAuth, oid::kClientAuth}).copy()};
      break;
    case 5:
      options.max_chain_depth = draft.random.below(3);
      break;
    default:
      Diagnostics ignored;
      const auto target = x509::decode_certificate(draft.test.target, ignored);
      const der::Time& edge = draft.random.one_in(2) ? target.not_before : target.not_after;
      if (edge.valid && edge.seconds > 0 && edge.seconds < der::kYear2050) {
        options.time = edge.seconds + draft.random.pick({-1, 0, 1});
      }
  }
  return options != before;
}

bool move_object(Draft& draft) {
  Case& test = draft.test;
  const Source source = pick_object(draft);
  const Buffer object = test.object(source);
  if (source.role == Role::kIntermediate && draft.random.one_in(2)) test.target = object;
  if (source.role != Role::kTarget && draft.random.one_in(2)) erase_object(test, source);
  if (!is_certificate(source.role)) return true;
  insert_anywhere(source.role == Role::kAnchor ? test.intermediates : test.anchors, object,
                  draft.random);
  return true;
}

// The stock chains share names and keys, so a donor's object often fits.
bool splice_object(Draft& draft) {
  const Case& donor = draft.donor();
  const Source source = draft.random.pick(donor.sources());
  if (source.role == Role::kTarget || draft.test.sources().size() > 10) return false;
  auto& list = objects_in(draft.test, source.role);
  insert_anywhere(list, donor.object(source), draft.random);
  if (!is_certificate(source.role)) draft.test.options.revocation = donor.options.revocation;
  return true;
}

bool borrow_inputs(Draft& draft) {
  path::Options& options = draft.test.options;
  const path::Options before = options;
  const path::Options& other = draft.donor().options;
  const auto take = [&]<class T>(T path::Options::*input) {
    if (draft.random.one_in(2)) options.*input = other.*input;
  };
  take(&path::Options::strictness);
  take(&path::Options::initial_policy_set);
  take(&path::Options::initial_explicit_policy);
  take(&path::Options::initial_policy_mapping_inhibit);
  take(&path::Options::initial_any_policy_inhibit);
  take(&path::Options::use_deltas);
  take(&path::Options::max_chain_depth);
  take(&path::Options::peer_names);
  take(&path::Options::key_usage);
  take(&path::Options::purposes);
  return options != before;
}

// Another case's CRL, as if the issuer of one of this case's certificates had made it.
bool adopt_crl(Draft& draft) {
  Case& test = draft.test;
  const Case& donor = draft.random.one_in(4) ? test : draft.donor();
  const Source covered = draft.random.one_in(2) ? Source{} : draft.random.pick(test.sources());
  if (donor.crls.empty() || !is_certificate(covered.role)) return false;
  const Buffer given = draft.random.pick(donor.crls);
  Diagnostics ignored;
  const Bytes old_name = x509::decode_crl(given, ignored).issuer.whole();
  const Bytes name = x509::decode_certificate(test.object(covered), ignored).issuer.whole();
  if (old_name.empty() || name.empty()) return false;
  DerTree tree(given);
  tree.replace(node_at(tree, offset_in(given, old_name)), name);
  if (!test.crls.empty() && draft.random.one_in(3)) test.crls.erase(test.crls.begin());
  test.crls.push_back(tree.bytes());
  sign_plainly(test, {Role::kCrl, test.crls.size() - 1});
  if (test.options.revocation == path::Revocation::kOff)
    test.options.revocation = path::Revocation::kLeaf;
  return true;
}

void add_blind(Operators& all) {
  using enum TreeEdit;
  for (const TreeEdit edit : {kValue, kEverywhere, kRespell, kRetag, kErase, kDuplicate, kSwap,
                              kInsert, kWrap, kUnwrap, kCopy, kSplice, kMisencode}) {
    all.blind(to_string(edit), 1, [edit](Draft& draft) { return edit_tree(draft, edit); });
  }
  all.blind("shared-value", 1, edit_shared_value);
  all.blind("inputs", 1, edit_inputs);
  all.blind("borrowed-inputs", 6, borrow_inputs);
  all.blind("adopted-crl", 6, adopt_crl);
  all.blind("move-object", 1, move_object);
  all.blind("splice-object", 1, splice_object);
}

}  // namespace

void add_whole_case_operators(Operators& all) {
  all.on_case("variation", Family::kNeutral, vary_case);
  all.list.back().weight = 12;
  add_blind(all);
}

}  // namespace dervish::conformance::mutation
