#include "differential/self_check/self_check_cases.h"

#include <array>
#include <utility>

#include <dervish/x509/oids.h>

#include "conformance/builder/edits.h"
#include "conformance/builder/names.h"
#include "differential/diagnosis/features.h"
#include "differential/protocol/verdict.h"

namespace dervish::differential::self_check_cases {
namespace {

using namespace conformance::build;

void move_to(Chain& chain, std::int64_t time) {
  chain.options.time = time;
  for (std::size_t position = 0; position <= 2; ++position) {
    chain.at(position).not_before = moment(time - kDay);
    chain.at(position).not_after = moment(time + kDay);
  }
}

void require_policy(Chain& chain, unsigned wanted) {
  chain.leaf.extensions.set(certificate_policies({policy(test_policy(1))}));
  chain.ca().extensions.set(certificate_policies({policy(test_policy(1))}));
  chain.options.initial_explicit_policy = true;
  if (wanted != 0) chain.options.initial_policy_set = {test_policy(wanted)};
}

void cut_short(Signed& object) {
  object.edit_encoded = [](Der& der) { der.resize(40); };
}

void spoil(Signed& object) {
  object.edit_signature = [](Der& bits) { bits.back() ^= 1U; };
}

void constrain(Chain& chain, Bytes permitted, Bytes name) {
  chain.ca().extensions.set(name_constraints({permitted}));
  chain.leaf.extensions.set(subject_alt_name({dns_name("leaf.example.com"), name}));
}

using enum Reason;
constexpr std::string_view kTime = "Validate at the request's \"time\", in seconds, and not now.";
constexpr std::string_view kNames = "Check each of \"names\", or do not declare its kind.";
constexpr std::string_view kRefusedCrl =
    "Does the worker drop a CRL that the library refuses, and go on without it? Reject, with the "
    "library's words.";
constexpr std::string_view kRefusedSpare =
    "If the worker leaves out what the library refuses, answer \"unsupported\" and not "
    "\"accept\".";

constexpr auto kProbes = std::to_array<Probe>({
    {"a leaf, an intermediate and a root", kNone,
     "Decode the base64 as DER, trust \"anchors\", and offer \"intermediates\" as "
     "untrusted. Validate at the request's \"time\", and not now.",
     [](Chain&) {}},
    {"a leaf directly under a root", kNone, "\"intermediates\" may be empty.", "path"},
    {"intermediates out of order", kNone, "\"intermediates\" is a pool in any order.",
     [](Chain& c) {
       c.set_intermediates(2);
       c.leaf.issued_by(c.ca());
       c.ca().issued_by(c.at(2));
       c.at(2).issued_by(c.anchor);
       std::swap(c.at(1), c.at(2));
     }},
    {"a bad signature", kSignature, "Does the worker verify, and look at the result?",
     "signature.target"},
    {"a root that is not an anchor", kNoPath,
     "Trust only this request's \"anchors\": not its \"intermediates\", nor an earlier "
     "request's.",
     [](Chain& c) {
       c.ca().issued_by(c.anchor);
       c.other_intermediates = {std::exchange(c.anchor, Certificate::authority("Stranger", 9))};
     }},
    {"a missing intermediate", kNoPath, "Keep no certificate from one request to the next.",
     [](Chain& c) {
       c.leaf.issued_by(c.ca());
       c.set_intermediates(0);
     }},
    {"a target that is cut short", kMalformed, "What does not parse is a reject, not a crash.",
     [](Chain& c) { cut_short(c.leaf); }},
    {"an intermediate that is cut short", kMalformed,
     "Keep no certificate from one request to the next.", [](Chain& c) { cut_short(c.ca()); }},
    {"an anchor that is cut short", kMalformed, "With no anchor left, trust nothing.",
     [](Chain& c) { cut_short(c.anchor); }},
    {"a spare intermediate that is cut short", kMalformed, kRefusedSpare,
     [](Chain& c) {
       cut_short(c.other_intermediates.emplace_back(Certificate::authority("Spare", 9)));
     },
     "", Shows::kDoubt},
    {"a spare anchor that is cut short", kMalformed, kRefusedSpare,
     [](Chain& c) { cut_short(c.other_anchors.emplace_back(Certificate::authority("Spare", 9))); },
     "", Shows::kDoubt},
    {"an IPv4 address under an IPv6 constraint", kNameConstraints, "",
     [](Chain& c) { constrain(c, ip_name("2001:db8::/32"), ip_name("192.0.2.1")); }, "",
     Shows::kNothing},
    {"a constraint on an otherName", kNameConstraints, "",
     [](Chain& c) {
       const Der name = other_name(test_policy(1), utf8("name"));
       constrain(c, name, name);
     },
     "", Shows::kNothing},
    {"a critical policy with an unknown qualifier", kPolicy,
     "If the worker turns a check off, turn it on again, or give the reason in "
     "\"settings\".",
     [](Chain& c) {
       const Der qualifier = sequence({object_id(test_policy(2)), utf8("text")});
       c.ca().extensions.set(certificate_policies({policy(test_policy(1))}));
       c.leaf.extensions.set(
           certificate_policies({policy(test_policy(1), {qualifier})}).critical());
     },
     capability::kPolicies, Shows::kDoubt},
    {"a chain valid only in 2005", kNone, kTime, [](Chain& c) { move_to(c, 1'120'000'000); }},
    {"a chain valid only in 2045", kNone, kTime, [](Chain& c) { move_to(c, 2'380'000'000); }},
    {"an expired leaf", kExpired, kTime, "validity.notAfter.target"},
    {"a leaf not yet valid", kNotYetValid, kTime, "validity.notBefore.target"},
    {"a leaf that is not revoked", kNone, "Hand over all of \"crls\".",
     [](Chain& c) { c.add_crls(); }},
    {"a revoked leaf", kRevoked, "Turn CRL checking on, or do not declare \"crls\".",
     [](Chain& c) {
       c.add_crls();
       c.crls[0].revoke(c.leaf.serial);
     }},
    {"a revoked intermediate", kRevoked, "With \"revocation\":\"chain\", check the CAs too.",
     "revocation.intermediates"},
    {"a CRL that is cut short", kMalformed, kRefusedCrl,
     [](Chain& c) {
       c.add_crls();
       cut_short(c.crls[0]);
     }},
    {"a badly signed CRL", kRevocationUnknown, kRefusedCrl,
     [](Chain& c) {
       c.add_crls();
       spoil(c.crls[0]);
     }},
    {"an expired CRL", kRevocationUnknown, kRefusedCrl,
     [](Chain& c) {
       c.add_crls();
       c.crls[0].next_update = moment(kNow - 2 * kDay);
     },
     "", Shows::kDoubt},
    {"CRLs with revocation off", kNone, "With \"revocation\":\"off\", leave \"crls\" alone.",
     [](Chain& c) {
       c.add_crls();
       c.crls[0].revoke(c.leaf.serial);
       c.options.revocation = path::Revocation::kOff;
     }},
    {"a missing CRL", kRevocationUnknown, "Reject it, or do not declare \"crls-required\".",
     [](Chain& c) {
       c.add_crls();
       c.crls.erase(c.crls.begin());
     },
     capability::kCrlsRequired},
    {"a good OCSP response", kNone, "Decode \"ocsp_responses\", and judge their times at \"time\".",
     [](Chain& c) { c.add_responses(); }},
    {"an OCSP response that revokes", kRevoked,
     "Use \"ocsp_responses\", or do not declare \"ocsp\".",
     [](Chain& c) {
       c.add_responses();
       c.responses[0].answer().status = revoked_status(kNow - 9 * kDay);
     }},
    {"an OCSP response that revokes an intermediate", kRevoked,
     "With \"revocation\":\"chain\", check the CAs too, or do not declare \"ocsp-chain\".",
     [](Chain& c) {
       c.add_responses(path::Revocation::kChain);
       c.responses[1].answer().status = revoked_status(kNow - 9 * kDay);
     }},
    {"a badly signed OCSP response", kRevocationUnknown,
     "Reject it, or do not declare \"ocsp-required\".",
     [](Chain& c) {
       c.add_responses();
       spoil(c.responses[0]);
     },
     capability::kOcspRequired},
    {"an OCSP response with another nonce", kRevocationUnknown,
     "Pass on \"ocsp_nonce\", or do not declare \"ocsp-nonce\".",
     [](Chain& c) {
       c.add_responses();
       c.options.ocsp_nonce = Buffer(32, 1);
       c.responses[0].extensions.add(ocsp_nonce(Buffer(32, 2)));
     },
     capability::kOcspRequired},
    {"an explicit policy, and any will do", kNone,
     "An empty \"initial_policy_set\" means anyPolicy; some libraries have to be told so.",
     [](Chain& c) { require_policy(c, 0); }},
    {"an explicit policy that the path lacks", kPolicy,
     "Pass on \"initial_policy_set\" and \"initial_explicit_policy\".",
     [](Chain& c) { require_policy(c, 2); }},
    {"the right host", kNone, kNames, "name-check.dNSName"},
    {"the wrong host", kNameMismatch, kNames, "name-check.dNSName"},
    {"the right address", kNone, kNames, "name-check.iPAddress"},
    {"the wrong address", kNameMismatch, kNames, "name-check.iPAddress"},
    {"the right mailbox", kNone, kNames, "name-check.rfc822Name"},
    {"the wrong mailbox", kNameMismatch, kNames, "name-check.rfc822Name"},
    {"the right purpose", kNone, "\"purposes\" are dotted identifiers.", "usage.purpose"},
    {"the wrong purpose", kExtendedKeyUsage, "Require each of \"purposes\".", "usage.purpose"},
    {"a key usage that the leaf lacks", kKeyUsage, "Require each bit of \"key_usage\".",
     "usage.keyUsage"},
    {"as many intermediates as allowed", kNone, "\"max_depth\" counts intermediates only.",
     "max-depth"},
    {"more intermediates than allowed", kPathLength, "Pass on \"max_depth\".", "max-depth"},
});

void add_every_field(Chain& chain) {
  const Der host = dns_name("a.example");
  make_authority(chain.leaf, x509::key_usage::kKeyCertSign);
  chain.leaf.subject = named("Caf\xc3\xa9, 100%");
  chain.leaf.not_after = moment(der::kYear2050);
  chain.leaf.extensions.set(basic_constraints(true, 16))
      .set(subject_alt_name({host, ip_name("192.0.2.1"), email_name("a@a.example"),
                             uri_name("http://a.example/"), directory_name(named("A")),
                             other_name(test_policy(1), utf8("a")), registered_id(test_policy(2))}))
      .set(name_constraints({host}, {ip_name("192.0.2.0/25")}))
      .set(extended_key_usage({oid::kServerAuth, oid::kClientAuth}))
      .set(certificate_policies({policy(test_policy(1))}));
}

constexpr std::string_view kParses = "Decode the base64 as DER, and say \"parsed\":true or false.";
constexpr auto kParserProbes = std::to_array<Probe>({
    {"a plain certificate", kNone,
     "Decode the base64 as DER, and say \"parsed\":true or false. The library has to take P-256 "
     "keys.",
     [](Chain&) {}},
    {"a certificate with every field of a reading", kNone, "", add_every_field, "", Shows::kDoubt},
    {"a certificate that is cut short", kMalformed, kParses, [](Chain& c) { cut_short(c.leaf); }},
    {"a plain CRL", kNone, "The target is then empty, and its reading comes first.",
     [](Chain& c) { c.add_crls(); }},
    {"a CRL with entries", kNone, "",
     [](Chain& c) {
       c.add_crls();
       c.crls[0].revoke(integer(255));
       c.crls[0].revoke(integer(7)).extensions.set(reason_code(x509::CrlReason::kKeyCompromise));
     },
     "", Shows::kDoubt},
    {"a CRL that is cut short", kMalformed, kParses,
     [](Chain& c) {
       c.add_crls();
       cut_short(c.crls[0]);
     }},
});

}  // namespace

conformance::Case Probe::to_case() const {
  if (const auto* feature = std::get_if<const char*>(&source)) {
    const FeatureProbe& pair =
        *std::ranges::find_if(feature_table().probes, [feature](const FeatureProbe& each) {
          return std::ranges::count(each.features, *feature) != 0;
        });
    return reason == kNone ? pair.valid : pair.invalid.value();
  }
  Chain chain;
  std::get<0>(source)(chain);
  return chain.to_case();
}

std::span<const Probe> all() { return kProbes; }
std::span<const Probe> for_parsers() { return kParserProbes; }

}  // namespace dervish::differential::self_check_cases
