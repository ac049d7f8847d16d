#include "fuzz/harness/properties.h"

#include <algorithm>

#include <dervish/der/writer.h>
#include <dervish/rules/lint.h>

#include "conformance/der_tree/random.h"
#include "fuzz/harness/stand_in.h"
#include "fuzz/harness/target.h"

namespace dervish::fuzz {

Choices::Choices(Bytes input) {
  std::uint64_t hash = 0;
  for (const char octet : as_text(input)) hash = hash * 31 + static_cast<std::uint8_t>(octet);
  conformance::Random random(hash);
  profiles.add(random.pick(kProfiles));
  if (random.one_in(2)) profiles.add(random.pick(kProfiles));
  thorough = random.one_in(16);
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

void check_fields(Bytes input, x509::ObjectType type) {
  std::size_t previous = 0;
  x509::for_each_field(input, type, [&](const x509::Field& field) {
    require(field.offset >= previous, "fields come in the order of the input");
    require(field.offset + field.element.size() <= input.size(), "a field lies inside the input");
    previous = field.offset;
  });
}

bool check_lint(Bytes input, x509::ObjectType type, const Choices& choices) {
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
  std::size_t previous = 0;
  for (const Finding& finding : lint(input, type, choices.profiles, stand_in())) {
    check_finding(finding, input);
    require(finding.offset >= previous, "findings come in the order of the input");
    require(is_printable(finding.text() + finding.clause.url()), "a message is printable");
    previous = finding.offset;
  }
  check_fields(input, type);
  return flawless;
}

void check_reencodes(Bytes accepted) {
  require(Bytes(der::reencode(accepted)) == accepted, "accepted input re-encodes byte for byte");
}

}  // namespace dervish::fuzz
