#include "fuzz/tools/seeds.h"

#include <dervish/der/time.h>
#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/ocsp.h>
#include <dervish/x509/oids.h>

#include "conformance/builder/der.h"
#include "conformance/builder/names.h"
#include "conformance/suites/limbo.h"
#include "fuzz/harness/case_input.h"
#include "fuzz/harness/stand_in.h"
#include "input/base64.h"
#include "input/pem.h"

namespace dervish::fuzz {
namespace {

using conformance::Case;
using Seeds = std::set<Buffer>;
namespace build = conformance::build;

x509::Certificate decode(Bytes certificate) {
  Diagnostics log;
  return x509::decode_certificate(certificate, log);
}

std::vector<Buffer> certificates_of(const Case& test_case) {
  std::vector<Buffer> all = test_case.anchors;
  all.insert(all.end(), test_case.intermediates.begin(), test_case.intermediates.end());
  all.push_back(test_case.target);
  return all;
}

// A signature that none of the keys made is left as it is, and so names none of them.
void mark_signature(Buffer& object, const x509::Signed& parts,
                    const std::vector<x509::PublicKey>& keys) {
  Diagnostics log;
  const x509::Signature signature = x509::decode_signature(parts, log);
  for (const x509::PublicKey& key : keys) {
    x509::IssuerKey issuer(key, crypto::libcrypto());
    if (issuer.check(signature, parts.tbs.whole()) != x509::SignatureCheck::kValid) continue;
    const Bytes mark = key.value.last(kKeyMarkSize);
    const auto place = signature.value.last(kKeyMarkSize).data() - object.data();
    std::copy(mark.begin(), mark.end(), object.begin() + place);
    return;
  }
}

void add_names(const Case& test_case, Seeds& seeds) {
  Seeds names;
  Seeds subtrees;
  for (const Buffer& encoded : certificates_of(test_case)) {
    const x509::Certificate certificate = decode(encoded);
    const Buffer subject = build::directory_name(certificate.subject.whole());
    seeds.insert(build::sequence({subject, build::directory_name(certificate.issuer.whole())}));
    names.insert(subject);
    for (const auto& name : certificate.subject_alt_name.value_or(x509::GeneralNames{})) {
      seeds.insert(build::sequence({name.whole(), name.whole()}));
      names.insert(name.whole().copy());
    }
    const auto constraints = certificate.name_constraints.value_or(x509::NameConstraints{});
    for (const auto& list : {constraints.permitted, constraints.excluded}) {
      for (const x509::GeneralSubtree& subtree : list) subtrees.insert(subtree.base.whole().copy());
    }
  }
  if (names.size() * subtrees.size() > 100) return;
  for (const Buffer& name : names) {
    for (const Buffer& subtree : subtrees) seeds.insert(build::sequence({name, subtree}));
  }
}

Buffer policy_part(Bytes encoded) {
  const x509::Certificate certificate = decode(encoded);
  const bool self_issued = certificate.issuer.whole() == certificate.subject.whole();
  return build::join(
      {build::sequence({certificate.policies.whole, certificate.policy_mappings.whole,
                        certificate.policy_constraints.whole,
                        certificate.inhibit_any_policy.whole}),
       self_issued ? build::null() : Buffer{}});
}

Buffer policy_seed(const Case& test_case) {
  Case parts{.options = test_case.options};
  const path::Outcome outcome = path::validate(test_case.inputs(), test_case.options);
  for (const path::Source source : outcome.path) {
    auto& list = source.role == path::Role::kAnchor ? parts.anchors : parts.intermediates;
    list.insert(list.begin(), policy_part(test_case.object(source)));
  }
  return write_case(parts);
}

// The same objects in each of the wrappers that people use, taking turns.
Buffer file_seed(const Case& test_case, std::size_t turn) {
  const Buffer crl = test_case.crls.empty() ? Buffer{} : test_case.crls[0];
  const Buffer bundle = build::sequence(
      {build::object_id(build::dotted("1.2.840.113549.1.7.2")),
       build::tagged(0, {build::sequence({build::integer(1), build::set_of({}),
                                          build::sequence({build::object_id(
                                              build::dotted("1.2.840.113549.1.7.1"))}),
                                          build::tagged(0, {test_case.target}),
                                          build::tagged(1, {crl}), build::set_of({})})})});
  const std::string pem = input::encode_pem("CERTIFICATE", test_case.target);
  Buffer utf16{0xff, 0xfe};
  for (const std::uint8_t octet : as_bytes(pem)) append(utf16, Buffer{octet, 0});
  const std::vector<std::string> forms{std::string(as_text(build::join({test_case.target, crl}))),
                                       std::string(as_text(bundle)),
                                       std::string(as_text(utf16)),
                                       pem + input::encode_pem("X509 CRL", crl),
                                       input::encode_pem("PKCS7", bundle),
                                       input::encode_base64(test_case.target),
                                       to_hex(test_case.target)};
  return as_bytes(forms[turn % forms.size()]).copy();
}

// The suite reader does not look inside the objects, so stubs leave more to the JSON.
Buffer suite_seed(Case test_case) {
  const Buffer stub = build::sequence({});
  test_case.description = "d";
  test_case.target = stub;
  for (auto* list :
       {&test_case.intermediates, &test_case.anchors, &test_case.crls, &test_case.ocsp_responses}) {
    list->assign(list->empty() ? 0 : 1, stub);
  }
  if (test_case.expected.path) test_case.expected.path = {stub};
  return as_bytes(conformance::write_limbo({&test_case, 1})).copy();
}

// Values on both sides of each bound that the der target's properties know.
Seeds boundary_values() {
  Seeds seeds;
  for (const char* text :
       {"2030-01-01T00:00:00.5+01:00", "2.5.29.32.0", "2.5", "2.5.", "1.39", "1.40", "1.128",
        "2.40", "3.1", "2.05", "2..5", "2.5a", "2.5.9223372036854775808", "2.9223372036854775807",
        "aaaaaaaa:aaaaaaaa"}) {
    seeds.insert(build::utf8(text));
  }
  for (const std::size_t more : {0, 1}) {
    seeds.insert(build::utf8("2.5." + std::string(3072 + more, '1')));
    seeds.insert(build::object_id(build::join({Buffer(1023 + more, 0x81), Buffer{1}})));
  }
  for (const std::int64_t year : {der::kYear1950, der::kYear2050}) {
    seeds.insert(
        build::sequence({build::generalized_time(year - 1), build::generalized_time(year)}));
  }
  for (const char* hex : {"02 08 7f ff ff ff ff ff ff fe", "02 0a 00 80 00 00 00 00 00 00 00 00",
                          "30 0a 02 01 ff 02 01 01 02 02 fe 00", "03 04 07 00 00 80",
                          "06 05 78 81 80 80 00", "06 04 78 80 80 01", "06 02 80 01", "9f 1f 00",
                          "30 81", "30 82 01", "12 01 31", "1a 01 41", "14 01 e9"}) {
    seeds.insert(build::hex(hex));
  }
  seeds.insert(build::text(der::kUtcTime, "250101000000+0100"));
  return seeds;
}

}  // namespace

Case signed_for_stand_in(Case test_case) {
  std::vector<Buffer> originals = certificates_of(test_case);
  Diagnostics log;
  for (const Buffer& response : test_case.ocsp_responses) {
    for (const der::Element& included : x509::decode_ocsp_response(response, log).certs)
      originals.push_back(included.whole().copy());
  }
  std::vector<x509::PublicKey> keys;
  keys.reserve(originals.size());
  for (const Buffer& certificate : originals) {
    keys.push_back(x509::decode_public_key(decode(certificate).key_info, log));
  }
  // A DSA key may take its parameters from any other.
  for (const x509::PublicKey& heir : std::vector(keys)) {
    for (std::size_t i = 0; i < originals.size() && heir.inherits_parameters(); ++i) {
      keys.push_back(heir);
      keys.back().dsa = keys[i].dsa;
    }
  }
  mark_signature(test_case.target, decode(test_case.target), keys);
  for (auto* list : {&test_case.intermediates, &test_case.anchors}) {
    for (Buffer& certificate : *list) mark_signature(certificate, decode(certificate), keys);
  }
  for (Buffer& crl : test_case.crls) mark_signature(crl, x509::decode_crl(crl, log), keys);
  for (Buffer& encoded : test_case.ocsp_responses) {
    const x509::OcspResponse response = x509::decode_ocsp_response(encoded, log);
    mark_signature(encoded, response, keys);
    for (const der::Element& included : response.certs)
      mark_signature(encoded, decode(included.whole()), keys);
  }
  return test_case;
}

std::map<std::string, Seeds> make_seeds(std::span<const Case> cases) {
  std::map<std::string, Seeds> seeds;
  std::size_t turn = 0;
  for (const Case& real : cases) {
    const Case test_case = signed_for_stand_in(real);
    for (const Buffer& certificate : certificates_of(test_case)) {
      seeds["certificate"].insert(certificate);
    }
    seeds["crl"].insert(test_case.crls.begin(), test_case.crls.end());
    seeds["ocsp"].insert(test_case.ocsp_responses.begin(), test_case.ocsp_responses.end());
    seeds["der"].insert(test_case.target);
    add_names(test_case, seeds["names"]);
    seeds["policy"].insert(policy_seed(real));
    seeds["path"].insert(write_case(test_case));
    seeds["input_file"].insert(file_seed(test_case, turn++));
    seeds["suite"].insert(suite_seed(test_case));
  }
  seeds["der"].merge(boundary_values());
  return seeds;
}

}  // namespace dervish::fuzz
