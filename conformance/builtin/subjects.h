#pragma once

// The subjects of the builtin suite. add_x() is in x.cpp, and suite.cpp gives their order.

#include "conformance/builtin/edits.h"
#include "conformance/builtin/group.h"

namespace dervish::conformance::builtin {

void add_der_framing(CaseList& v);
void add_der_values(CaseList& v);
void add_der_times(CaseList& v);
void add_der_strings(CaseList& v);
void add_certificate_fields(CaseList& v);
void add_names(CaseList& v);
void add_x400(CaseList& v);
void add_keys(CaseList& v);
void add_signatures(CaseList& v);
void add_extensions(CaseList& v);
void add_locations(CaseList& v);
void add_crl_fields(CaseList& v);
void add_paths(CaseList& v);
void add_name_matching(CaseList& v);
void add_subtree_forms(CaseList& v);
void add_name_constraints(CaseList& v);
void add_policies(CaseList& v);
void add_target(CaseList& v);
void add_revocation_status(CaseList& v);
void add_revocation_scope(CaseList& v);
void add_revocation_series(CaseList& v);
void add_revocation_signers(CaseList& v);
void add_revocation_deltas(CaseList& v);
void add_limits(CaseList& v);
void add_wording(CaseList& v);
void add_explanations(CaseList& v);
void add_webpki(CaseList& v);
void add_qualified(CaseList& v);
void add_key_usage(CaseList& v);
void add_post_quantum(CaseList& v);
void add_updates(CaseList& v);
void add_international(CaseList& v);
void add_etsi(CaseList& v);
void add_rfc2459(CaseList& v);
void add_several_faults(CaseList& v);
void add_interoperability(CaseList& v);
void add_rfc_examples(CaseList& v);
void add_ocsp_fields(CaseList& v);
void add_ocsp_status(CaseList& v);
// Those of combined/.
void add_families(CaseList& v);

}  // namespace dervish::conformance::builtin
