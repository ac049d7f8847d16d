#include "conformance/builtin/suite.h"

#include <future>

#include "conformance/builtin/crossing.h"
#include "conformance/builtin/subjects.h"
#include "conformance/dervish_only.h"

namespace dervish::conformance {
namespace {

void add_subjects(builtin::CaseList& vectors) {
  using namespace builtin;
  add_der_framing(vectors);
  add_der_values(vectors);
  add_der_times(vectors);
  add_der_strings(vectors);
  add_certificate_fields(vectors);
  add_names(vectors);
  add_x400(vectors);
  add_keys(vectors);
  add_signatures(vectors);
  add_extensions(vectors);
  add_locations(vectors);
  add_crl_fields(vectors);
  add_paths(vectors);
  add_name_matching(vectors);
  add_subtree_forms(vectors);
  add_name_constraints(vectors);
  add_policies(vectors);
  add_target(vectors);
  add_revocation_status(vectors);
  add_revocation_scope(vectors);
  add_revocation_series(vectors);
  add_revocation_signers(vectors);
  add_revocation_deltas(vectors);
  const std::size_t first_own = vectors.all.size();
  add_limits(vectors);
  add_wording(vectors);
  add_explanations(vectors);
  for (std::size_t i = first_own; i < vectors.all.size(); ++i) {
    vectors.all[i].test.features.emplace_back(kDervishOnly);
  }
  add_webpki(vectors);
  add_qualified(vectors);
  add_interoperability(vectors);
  add_rfc_examples(vectors);
  add_key_usage(vectors);
  add_post_quantum(vectors);
  add_updates(vectors);
  add_international(vectors);
  add_etsi(vectors);
  add_rfc2459(vectors);
  add_several_faults(vectors);
  add_ocsp_fields(vectors);
  add_ocsp_status(vectors);
  repeat_under_updates(vectors);
}

std::vector<Case> cases_in(std::vector<TestVector> vectors) {
  std::vector<Case> cases;
  cases.reserve(vectors.size());
  for (TestVector& vector : vectors) cases.push_back(std::move(vector.test));
  return cases;
}

}  // namespace

std::vector<TestVector> builtin_case_list(const Selection& selection) {
  auto crossed = std::async(std::launch::async, crossed_cases, selection);
  builtin::CaseList list{selection};
  add_subjects(list);
  builtin::add_families(list);
  std::ranges::move(cases_of_worlds(selection), std::back_inserter(list.all));
  std::ranges::move(stacked_cases(selection), std::back_inserter(list.all));
  std::ranges::move(crossed.get(), std::back_inserter(list.all));
  std::erase_if(list.all, [&](const TestVector& each) { return !selection.has(each.test.id); });
  return std::move(list.all);
}

Suite builtin_suite(const Selection& selection) {
  return {"builtin", cases_in(builtin_case_list(selection))};
}

std::vector<Case> builtin_examples() {
  builtin::CaseList list;
  add_subjects(list);
  return cases_in(std::move(list.all));
}

}  // namespace dervish::conformance
