// The reader against the writer, on generated values. The seed is fixed.

#include <dervish/der/reader.h>
#include <dervish/der/time.h>
#include <dervish/der/writer.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdlib>

#include "helpers.h"

namespace dervish::der {
namespace {

template <class Property>
void check(Property property) {
  // RapidCheck takes its settings from the environment, so one's own RC_PARAMS tries other seeds.
  setenv("RC_PARAMS", "seed=5280 max_success=300", 0);
  EXPECT_TRUE(rc::check(property));
}

template <class T>
T any() {
  return *rc::gen::arbitrary<T>();
}

std::int64_t below(std::int64_t bound) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::int64_t>(0, bound));
}

std::int64_t any_moment() { return below(315'569'520'000) - 62'167'219'200; }  // Years 0 to 9999.

void write_any(Writer& out, int depth) {
  const auto children = [&] {
    for (std::int64_t i = below(4); i > 0; --i) write_any(out, depth + 1);
  };
  switch (below(depth < 4 ? 10 : 7)) {
    case 0:
      return out.boolean(below(2) == 1);
    case 1:
      return out.integer(any<std::int64_t>());
    case 2:
      return out.unsigned_integer(any<Buffer>());
    case 3:
      return out.named_bits(static_cast<std::uint32_t>(any<std::int64_t>()));
    case 4:
      return out.time(any_moment());
    case 5:
      return out.element(kOctetString, Buffer(static_cast<std::size_t>(below(400))));
    case 6:
      return out.oid(*oid_from_string("2." + std::to_string(below(1'000'000'000'000))));
    case 7:
      return out.sequence(children);
    case 8:
      return out.set_of(children);
    default:
      return out.nested(context_constructed(static_cast<std::uint64_t>(below(20'000))), children);
  }
}

Buffer any_document() {
  Writer out;
  write_any(out, 0);
  return out.take();
}

bool accepted(Bytes input) {
  Diagnostics log;
  read_document(input, log);
  return log.faults().empty();
}

TEST(Property, WhatIsWrittenIsAcceptedAndComesBack) {
  check([] {
    const Buffer document = any_document();
    RC_ASSERT(accepted(document));
    RC_ASSERT(reencode(document) == document);
  });
}

TEST(Property, NoPrefixOrExtensionIsAccepted) {
  check([] {
    Buffer document = any_document();
    const auto size = static_cast<std::size_t>(below(static_cast<std::int64_t>(document.size())));
    RC_ASSERT(!accepted(Bytes(document).take(size)));
    document.push_back(0);
    RC_ASSERT(!accepted(document));
  });
}

TEST(Property, AChangedOctetIsRefusedOrComesBack) {
  check([] {
    Buffer document = any_document();
    document[static_cast<std::size_t>(below(static_cast<std::int64_t>(document.size())))] =
        static_cast<std::uint8_t>(below(256));
    RC_ASSERT(!accepted(document) || reencode(document) == document);
  });
}

TEST(Property, ValuesAreReadAsWritten) {
  check([] {
    const auto a = any<std::int64_t>();
    const auto b = any<std::int64_t>();
    const auto bits = static_cast<unsigned>(below(0x10000));
    const std::int64_t moment = any_moment();
    Writer out;
    out.integer(a);
    out.integer(b);
    out.named_bits(bits);
    out.time(moment);
    Diagnostics log;
    Reader in(out.bytes(), &log);
    const Integer first = in.integer("");
    const Integer second = in.integer("");
    RC_ASSERT(first.clamped() == a);
    RC_ASSERT((first < second) == (a < b));
    RC_ASSERT(in.named_bits("").mask() == bits);
    RC_ASSERT(in.time("").seconds == moment);
    RC_ASSERT(parse_rfc3339(format_time(moment)).value() == moment);
    RC_ASSERT(testing::rule_ids(log).empty());
  });
}

}  // namespace
}  // namespace dervish::der
