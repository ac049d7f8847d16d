#include "fuzz/harness/properties.h"

#include <algorithm>
#include <set>
#include <tuple>

#include <dervish/der/writer.h>
#include <dervish/rules/lint.h>
#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/ocsp.h>

#include "conformance/der_tree/random.h"
#include "fuzz/harness/field_names.h"
#include "fuzz/harness/stand_in.h"
#include "fuzz/harness/target.h"

namespace dervish::fuzz {
namespace {

bool leads_to(const std::string& url, const Clause& clause) {
  if (clause.document == "CA/B BR") return url.starts_with("https://cabforum.org/");
  if (clause.document.starts_with("ETSI ")) return url.starts_with("https://www.etsi.org/");
  if (!clause.document.starts_with("RFC ")) return url.ends_with(clause.document);
  const std::string section(clause.section);
  const bool appendix = section[0] < '0' || section[0] > '9';
  return url.ends_with("/rfc" + std::string(clause.document.substr(4)) +
                       (appendix ? "#appendix-" : "#section-") + section);
}

void check_link(const Clause& clause) {
  require(leads_to(clause.url(), clause) && Clause{clause.document}.url().empty(),
          "a link leads to its clause");
}

// Whatever the profile adds, lint() starts with what the decoder of that type finds.
void check_decoder_first(Bytes input, x509::ObjectType type, std::span<const Fault> faults) {
  Diagnostics own;
  if (type == x509::ObjectType::kCertificate) x509::decode_certificate(input, own);
  if (type == x509::ObjectType::kCrl) x509::decode_crl(input, own);
  if (type == x509::ObjectType::kOcspResponse) x509::decode_ocsp_response(input, own);
  if (type == x509::ObjectType::kAnyDer) der::read_document(input, own);
  const auto same = [](const Fault& a, const Fault& b) {
    return a.rule == b.rule && a.where.data() == b.where.data() && a.detail == b.detail;
  };
  require(
      std::mismatch(own.faults().begin(), own.faults().end(), faults.begin(), faults.end(), same)
                  .first == own.faults().end() &&
          (type != x509::ObjectType::kAnyDer || faults.size() == own.faults().size()),
      "lint has the decoder's faults");
}

// lint() has each fault once, under the name of its field, with its rule's sentence and its detail.
void check_words(Bytes input, x509::ObjectType type, ProfileSet profiles,
                 std::span<const Fault> faults, bool flawless) {
  std::set<std::tuple<std::size_t, Rule, std::string>> wanted;
  for (const Fault& fault : faults) {
    const std::string_view sentence = info(fault.rule).summary;
    const std::string detail = fault.detail.empty() ? "" : " (" + fault.detail + ")";
    wanted.emplace(fault.where.empty() ? 0 : fault.where.data() - input.data(), fault.rule,
                   std::string(sentence.substr(0, sentence.size() - 1)) + detail + ".");
  }
  const FieldNames names(input, type);
  if (flawless) names.check_complete();
  std::size_t previous = 0;
  for (const Finding& finding : lint(input, type, profiles, stand_in())) {
    check_finding(finding, input);
    require(finding.offset >= previous, "findings come in the order of the input");
    require(wanted.erase({finding.offset, finding.rule, finding.message}) == 1,
            "a finding is a fault in words, and comes once");
    require(finding.field == names.around(finding.offset, finding.length),
            "a finding has the name of the innermost field around it");
    require(is_printable(finding.text() + finding.clause.url()), "a message is printable");
    require(parse_rule(to_string(finding.rule)) == finding.rule, "a rule is found by its id");
    check_link(finding.clause);
    previous = finding.offset;
  }
  require(wanted.empty(), "every fault is put into words");
}

}  // namespace

Choices::Choices(Bytes input) {
  std::uint64_t hash = 0;
  for (const char octet : as_text(input)) hash = hash * 31 + static_cast<std::uint8_t>(octet);
  conformance::Random random(hash);
  profiles.add(kProfiles[random.below(kFirstProfiles)]);
  if (random.one_in(2)) profiles.add(kProfiles[random.below(kFirstProfiles)]);
  if (conformance::Random other(~hash); other.one_in(3)) {
    later_profiles = {Profile::kRfc5280Updated, Profile::kEtsi};
  }
  thorough = !sampling || random.one_in(64);
}

bool is_printable(std::string_view text) {
  bool printable = true;
  for (const char character : text) printable &= character >= ' ' && character <= '~';
  return printable;
}

void check_finding(const Finding& finding, Bytes object) {
  require(finding.offset <= object.size() && finding.length <= object.size() - finding.offset,
          "a finding lies inside the input");
  require(finding.kind == info(finding.rule).kind, "a finding has its rule's kind");
  require(bool{finding.clause}, "a finding has a clause");
  require(!finding.field.empty(), "a finding has a field");
  require(!finding.message.empty() && is_printable(finding.message), "a message is printable");
}

bool check_lint(Bytes input, x509::ObjectType type, const Choices& choices) {
  if (choices.later_profiles) {
    Choices later = choices;
    later.profiles = *std::exchange(later.later_profiles, std::nullopt);
    check_lint(input, type, later);
  }
  Diagnostics log;
  find_faults(input, type, choices.profiles, stand_in(), log);
  bool flawless = true;
  for (const Fault& fault : log.faults()) {
    const std::uint8_t* start = fault.where.data();
    require(fault.where.empty() || (start >= input.data() &&
                                    start + fault.where.size() <= input.data() + input.size()),
            "a finding lies inside the input");
    require(applies(fault.rule, choices.profiles), "a finding's rule is in the profile");
    require(is_printable(fault.detail), "a message is printable");
    flawless &=
        info(fault.rule).kind != Kind::kEncoding && info(fault.rule).reason != Reason::kLimit;
  }
  // Putting findings into words takes longer than finding them.
  if (!choices.thorough) return flawless;
  check_decoder_first(input, type, log.faults());
  check_words(input, type, choices.profiles, log.faults(), flawless);
  return flawless;
}

void check_reencodes(Bytes accepted) {
  require(Bytes(der::reencode(accepted)) == accepted, "accepted input re-encodes byte for byte");
}

}  // namespace dervish::fuzz
