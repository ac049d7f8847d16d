#include "conformance/builtin/suite.h"

#include "conformance/builtin/group.h"

namespace dervish::conformance {

std::vector<TestVector> builtin_vectors() {
  using namespace builtin;
  Vectors vectors;
  for (const auto add :
       {add_der, add_certificate_fields, add_names, add_x400, add_algorithms, add_extensions,
        add_locations, add_crl_fields, add_paths, add_name_matching, add_name_constraints,
        add_policies, add_target, add_revocation, add_limits, add_webpki, add_qualified, add_field,
        add_rfc_examples}) {
    add(vectors);
  }
  return std::move(vectors.all);
}

Suite builtin_suite() {
  Suite suite{.name = "builtin"};
  for (TestVector& vector : builtin_vectors()) suite.cases.push_back(std::move(vector.test));
  return suite;
}

}  // namespace dervish::conformance
