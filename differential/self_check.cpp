#include "differential/self_check.h"

#include <algorithm>

#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/builder/chain.h"
#include "conformance/builder/names.h"
#include "differential/own_verdict.h"

namespace dervish::differential {
namespace {

using namespace conformance::build;
using conformance::Case;
using Grade = Remark::Grade;
using x509::NameForm;

struct Probe {
  std::string_view subject;
  Reason reason;  // kNone to accept.
  std::string_view hint;
  void (*edit)(Chain&);
  std::string_view declared;  // It is asked only of a peer that declares this.
};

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

void ask_for(Chain& chain, NameForm form, const char* name) {
  chain.leaf.extensions.set(subject_alt_name(
      {dns_name("leaf.example.com"), ip_name("192.0.2.1"), email_name("leaf@example.com")}));
  chain.options.peer_names = {{form, name}};
}

void ask_for_purpose(Chain& chain, Bytes listed) {
  chain.leaf.extensions.set(extended_key_usage({listed}));
  chain.options.purposes = {oid::kServerAuth.bytes().copy()};
}

using enum Reason;
constexpr std::string_view kTime = "Validate at the request's \"time\", in seconds, and not now.";
constexpr std::string_view kNames = "Check each of \"names\", or do not declare its kind.";

constexpr auto kProbes =
    std::to_array<Probe>(
        {
            {"a leaf, an intermediate and a root", kNone,
             "Decode the base64 as DER, trust \"anchors\", and offer \"intermediates\" as "
             "untrusted.",
             [](Chain&) {}},
            {"a leaf directly under a root", kNone, "\"intermediates\" may be empty.",
             [](Chain& c) { c.set_intermediates(0); }},
            {"intermediates out of order", kNone, "\"intermediates\" is a pool in any order.",
             [](Chain& c) {
               c.set_intermediates(2);
               c.leaf.issued_by(c.ca());
               c.ca().issued_by(c.at(2));
               c.at(2).issued_by(c.anchor);
               std::swap(c.at(1), c.at(2));
             }},
            {"a bad signature", kSignature, "Does the adapter verify, and look at the result?",
             [](Chain& c) { c.leaf.edit_signature = [](Der& bits) { bits.back() ^= 1U; }; }},
            {"a root that is not an anchor", kNoPath,
             "Trust only this request's \"anchors\": not its \"intermediates\", nor an earlier "
             "request's.",
             [](Chain& c) {
               c.ca().issued_by(c.anchor);
               c.other_intermediates = {
                   std::exchange(c.anchor, Certificate::authority("Stranger", 9))};
             }},
            {"a missing intermediate", kNoPath, "Keep no certificate from one request to the next.",
             [](Chain& c) {
               c.leaf.issued_by(c.ca());
               c.set_intermediates(0);
             }},
            {"a target that is cut short", kMalformed,
             "What does not parse is a reject, not a crash.",
             [](Chain& c) { c.leaf.edit_encoded = [](Der& object) { object.resize(40); }; }},
            {"a chain valid only in 2005", kNone, kTime,
             [](Chain& c) { move_to(c, 1'120'000'000); }},
            {"a chain valid only in 2045", kNone, kTime,
             [](Chain& c) { move_to(c, 2'380'000'000); }},
            {"an expired leaf", kExpired, kTime,
             [](Chain& c) { c.leaf.not_after = moment(kNow - kDay); }},
            {"a leaf not yet valid", kNotYetValid, kTime,
             [](Chain& c) { c.leaf.not_before = moment(kNow + kDay); }},
            {"a leaf that is not revoked", kNone, "Hand over all of \"crls\".",
             [](Chain& c) { c.add_crls(); }},
            {"a revoked leaf", kRevoked, "Turn CRL checking on, or do not declare \"crls\".",
             [](Chain& c) {
               c.add_crls();
               c.crls[0].revoke(c.leaf.serial);
             }},
            {"a revoked intermediate", kRevoked,
             "With \"revocation\":\"chain\", check the CAs too.",
             [](Chain& c) {
               c.add_crls();
               c.crls[1].revoke(c.ca().serial);
             }},
            {"CRLs with revocation off", kNone,
             "With \"revocation\":\"off\", leave \"crls\" alone.",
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
            {"an explicit policy, and any will do", kNone,
             "An empty \"initial_policy_set\" means anyPolicy; some libraries have to be told so.",
             [](Chain& c) { require_policy(c, 0); }},
            {"an explicit policy that the path lacks", kPolicy,
             "Pass on \"initial_policy_set\" and \"initial_explicit_policy\".",
             [](Chain& c) { require_policy(c, 2); }},
            {"the right host", kNone, kNames,
             [](Chain& c) { ask_for(c, NameForm::kDnsName, "leaf.example.com"); }},
            {"the wrong host", kNameMismatch, kNames,
             [](Chain& c) { ask_for(c, NameForm::kDnsName, "other.example"); }},
            {"the right address", kNone, kNames,
             [](Chain& c) { ask_for(c, NameForm::kIpAddress, "192.0.2.1"); }},
            {"the wrong address", kNameMismatch, kNames,
             [](Chain& c) { ask_for(c, NameForm::kIpAddress, "192.0.2.2"); }},
            {"the right mailbox", kNone, kNames,
             [](Chain& c) { ask_for(c, NameForm::kRfc822Name, "leaf@example.com"); }},
            {"the wrong mailbox", kNameMismatch, kNames,
             [](Chain& c) { ask_for(c, NameForm::kRfc822Name, "other@example.com"); }},
            {"the right purpose", kNone, "\"purposes\" are dotted identifiers.",
             [](Chain& c) { ask_for_purpose(c, oid::kServerAuth); }},
            {"the wrong purpose", kExtendedKeyUsage, "Require each of \"purposes\".",
             [](Chain& c) { ask_for_purpose(c, oid::kCodeSigning); }},
            {"a key usage that the leaf lacks", kKeyUsage, "Require each bit of \"key_usage\".",
             [](Chain& c) { c.options.key_usage = x509::key_usage::kDataEncipherment; }},
            {"as many intermediates as allowed", kNone, "\"max_depth\" counts intermediates only.",
             [](Chain& c) { c.options.max_chain_depth = 1; }},
            {"more intermediates than allowed", kPathLength, "Pass on \"max_depth\".",
             [](Chain& c) {
               c.set_intermediates(3);
               c.options.max_chain_depth = 1;
             }},
        });

Remark grade(const Probe& probe, const Verdict& verdict) {
  const std::string subject(probe.subject);
  const std::string said = fmt::format("{}{}{}", to_string(verdict.answer),
                                       verdict.native.empty() ? "" : ": ", verdict.native);
  if (verdict.answer == Answer::kUnsupported) return {Grade::kSkipped, subject, verdict.native};
  if (verdict.answer == Answer::kTimeout) {
    return {Grade::kFailed, subject, said + ". End each answer with a newline, and flush it."};
  }
  if (verdict.answer == Answer::kCrash) {
    return {Grade::kFailed, subject,
            said + ". Answer each request with one line; other output belongs on standard error."};
  }
  const Answer expected = probe.reason == kNone ? Answer::kAccept : Answer::kReject;
  if (verdict.answer != expected) {
    return {Grade::kFailed, subject,
            fmt::format("expected {}, got {}. {}", to_string(expected), said, probe.hint)};
  }
  // Many libraries treat an issuer that fails a check as one that was not found.
  const bool reason_fits =
      verdict.reason == probe.reason || verdict.reason == kOther || verdict.reason == kNoPath;
  if (reason_fits && verdict.native.find("(unknown reason") == std::string::npos) {
    return {Grade::kPassed, subject};
  }
  return {Grade::kAdvice, subject,
          fmt::format("the reason should be {}, not {} ({})", to_string(probe.reason),
                      to_string(verdict.reason), verdict.native)};
}

Remark check_greeting(const Implementation& implementation) {
  for (const std::string& word : implementation.supports) {
    if (std::find(capability::kAll.begin(), capability::kAll.end(), word) ==
        capability::kAll.end()) {
      return {Grade::kFailed, "the greeting", fmt::format("\"{}\" is not a capability", word)};
    }
  }
  if (!implementation.version.empty()) return {Grade::kPassed, "the greeting"};
  return {Grade::kAdvice, "the greeting", "give the library's \"version\": reports record it"};
}

Remark check_readings(const Case& scenario, const Verdict& verdict) {
  const std::vector<Reading> expected = read_objects(scenario);
  if (verdict.readings.size() != expected.size()) {
    return {Grade::kFailed, "readings",
            fmt::format("{} for {} objects", verdict.readings.size(), expected.size())};
  }
  for (std::size_t index = 0; index < expected.size(); ++index) {
    if (!verdict.readings[index].parsed) {
      return {Grade::kFailed, "readings",
              fmt::format("number {} lacks \"parsed\":true", index + 1)};
    }
    for (const auto& [field, value] : verdict.readings[index].fields) {
      const std::string* own = expected[index].find(field);
      if (own != nullptr && *own == value) continue;
      return {Grade::kFailed, "readings",
              own == nullptr ? fmt::format("\"{}\" is not a field", field)
                             : fmt::format(R"(in number {}, "{}" should be "{}", not "{}")",
                                           index + 1, field, *own, value)};
    }
  }
  return {Grade::kPassed, "readings"};
}

Case case_for(const Probe& probe) {
  Chain chain;
  probe.edit(chain);
  Case scenario = chain.to_case();
  scenario.id = fmt::format("self-check::probe-{}", &probe - kProbes.data());
  scenario.expected.verdict =
      probe.reason == kNone ? conformance::Expected::kAccept : conformance::Expected::kReject;
  return scenario;
}

}  // namespace

std::vector<Remark> self_check(const Introduction& peer, PeerOptions options) {
  options.readings = true;
  const std::unique_ptr<Peer> connection = Peer::connect(peer, options);
  std::vector<Remark> remarks{check_greeting(peer.implementation)};
  std::vector<Case> cases;
  std::vector<Verdict> verdicts;
  for (const Probe& probe : kProbes) {
    if (!probe.declared.empty() && !peer.implementation.can(probe.declared)) continue;
    cases.push_back(case_for(probe));
    verdicts.push_back(connection->verify({&cases.back(), 1}).front());
    remarks.push_back(grade(probe, verdicts.back()));
    if (cases.size() == 1 && !verdicts.back().decided()) {
      // If it cannot answer the plainest case, the rest would only repeat that, slowly.
      remarks.back().grade = Grade::kFailed;
      return remarks;
    }
  }
  if (peer.implementation.can(capability::kReadings)) {
    remarks.push_back(check_readings(cases.front(), verdicts.front()));
  }

  std::reverse(cases.begin(), cases.end());
  const std::vector<Verdict> again = connection->verify(cases);
  const auto same = [](const Verdict& a, const Verdict& b) { return a.answer == b.answer; };
  Remark& repeat = remarks.emplace_back(Remark{.subject = "the same cases at once, backwards"});
  if (!std::equal(again.begin(), again.end(), verdicts.rbegin(), same)) {
    repeat.grade = Grade::kFailed;
    repeat.text = "the answers changed. Read line by line, and keep no state between requests.";
  }
  return remarks;
}

}  // namespace dervish::differential
