// Input: any DER element.

#include <dervish/der/reader.h>
#include <dervish/der/strings.h>
#include <dervish/der/time.h>
#include <dervish/der/writer.h>
#include <dervish/x509/oids.h>

#include "fuzz/harness/properties.h"
#include "fuzz/harness/target.h"

namespace dervish::fuzz {
namespace {

void check_integer(const der::Integer& value) {
  der::Writer out;
  if (value.content().size() <= 8) {
    out.integer(value.clamped());
  } else if (!value.negative()) {
    out.unsigned_integer(value.magnitude());
  } else {
    return;
  }
  require(Bytes(out.bytes()) == value.whole(), "an INTEGER is written as it was read");
}

void check_time(const der::Element& value) {
  const der::Time time = der::decode_time(value, value.tag(), nullptr);
  require(der::parse_rfc3339(der::format_time(time.seconds)) == time.seconds,
          "a time survives its RFC 3339 form");
  der::Writer out;
  out.time(time.seconds);
  require(der::Reader(out.bytes(), nullptr).time("").seconds == time.seconds,
          "a time is written as it was read");
}

void check_named_bits(const der::BitString& value) {
  der::Writer out;
  out.named_bits(value.mask());
  Diagnostics log;
  const unsigned mask = der::Reader(out.bytes(), &log).named_bits("").mask();
  require(mask == value.mask() && log.faults().empty(), "named bits are written as they were read");
}

void check_set_of(const der::Element& value) {
  der::Writer out;
  out.set_of([&] { out.raw(value.content()); });
  Diagnostics log;
  const auto set = der::Reader(out.bytes(), &log).set_of<der::Any>("", Rule::kAsn1Size);
  require(log.faults().empty() || set.empty(), "a SET OF is written in order");
}

// Text is also what people type for a time or an identifier.
void check_text(std::string_view text) {
  if (const auto content = oid::parse(text)) {
    require(oid::parse(oid::describe(*content)) == content, "an identifier survives its name");
  }
  if (const auto seconds = der::parse_rfc3339(text)) {
    const auto again = der::parse_rfc3339(der::format_time(*seconds));
    require(!again || again == seconds, "a time survives its RFC 3339 form");
  }
}

void check_values(Bytes elements) {
  for (der::Reader in(elements, nullptr); !in.done();) {
    const der::Element value = in.element("");
    const der::Tag tag = value.tag();
    if (tag.constructed()) check_values(value.content());
    if (tag == der::kSet) check_set_of(value);
    if (tag == der::kInteger) check_integer({value});
    if (tag == der::kBitString) check_named_bits({value});
    if (tag == der::kUtcTime || tag == der::kGeneralizedTime) check_time(value);
    if (const auto text = der::decode_string(tag, value.content())) {
      require(der::decode_string(der::kUtf8String, as_bytes(der::to_utf8(*text))) == text,
              "text survives UTF-8");
      // In a TeletexString an accent is no character of its own.
      require(
          der::character_count(tag, value.content()) == text->size() || tag == der::kTeletexString,
          "characters are counted");
      check_text(value.text());
    }
  }
}

void check(Bytes input) {
  Diagnostics log;
  const der::Element element = der::read_document(input, log);
  for (const Finding& finding :
       x509::to_findings(input, x509::ObjectType::kAnyDer, log.faults(), {})) {
    check_finding(finding, input);
  }
  if (!log.faults().empty()) {
    der::reencode(input);  // It promises nothing here but to return.
    return;
  }
  require(element.whole() == input, "accepted input is one element");
  check_reencodes(input);
  check_values(input);
}

}  // namespace
}  // namespace dervish::fuzz

DERVISH_FUZZ_TARGET(dervish::fuzz::check)
