// Bugs that nobody has listed, laid over Dervish's own verdicts. Each is written on the parsed
// objects, and so shares nothing with the measures.
#include "differential/claims/inquiry.h"

#include <algorithm>

#include <dervish/der/time.h>
#include <dervish/x509/oids.h>
#include <gmock/gmock.h>

#include "conformance/builder/chain.h"
#include "differential/claims/claim_json.h"
#include "differential/claims/fresh.h"
#include "support/json.h"

namespace dervish::differential {
namespace {

using namespace conformance::build;

struct PlantedBug {
  std::string name;
  std::function<void(Chain&)> edit;  // It makes a chain that has the bug, and more besides.
  std::function<bool(const Objects&)> is_met;
  std::string words;
  std::optional<Rule> dropped;  // The check that it skips. Without one, it rejects.

  friend std::ostream& operator<<(std::ostream& out, const PlantedBug& bug) {
    return out << bug.name;
  }
};

std::vector<std::string> hosts_in(const Objects& objects) {
  std::vector<std::string> hosts;
  if (!objects.path.front().subject_alt_name) return hosts;
  for (const x509::GeneralName& name : *objects.path.front().subject_alt_name) {
    if (name.form() == x509::NameForm::kDnsName) hosts.emplace_back(as_text(name.content()));
  }
  return hosts;
}

std::size_t entries_in(const x509::Crl& crl) {
  std::size_t count = 0;
  for ([[maybe_unused]] const x509::CrlEntry& entry : crl.entries) ++count;
  return count;
}

std::vector<PlantedBug> planted_bugs() {
  const auto some_host = [](auto test) {
    return [test](const Objects& objects) { return std::ranges::any_of(hosts_in(objects), test); };
  };
  const auto with_hosts = [](const std::vector<std::string>& hosts) {
    Buffer names;
    for (const std::string& host : hosts) append(names, dns_name(host));
    return [names](Chain& chain) { chain.leaf.extensions.set(subject_alt_name({names})); };
  };
  return {
      {"Hyphen", with_hosts({"www.example.org", "my-host.example.org"}),
       some_host([](const std::string& host) { return host.find('-') != std::string::npos; }),
       "the target has a dNSName in subjectAltName that contains \"-\""},
      {"LongHost", with_hosts({std::string(40, 'a') + "." + std::string(40, 'b') + ".example.org"}),
       some_host([](const std::string& host) { return host.size() > 64; }),
       "of more than 64 octets"},
      {"ManyNames",
       with_hosts({"a.example", "b.example", "c.example", "d.example", "e.example", "f.example"}),
       [](const Objects& objects) { return hosts_in(objects).size() > 3; },
       "with more than 3 items"},
      {"PathLength", [](Chain& chain) { chain.ca().extensions.set(basic_constraints(true, 2)); },
       [](const Objects& objects) {
         return std::ranges::any_of(objects.path, [](const x509::Certificate& each) {
           return each.basic_constraints && each.basic_constraints->path_length &&
                  each.basic_constraints->path_length.clamped() == 2;
         });
       },
       "has a pathLenConstraint in basicConstraints of 2"},
      {"HighSerial", [](Chain& chain) { chain.leaf.serial = integer(0x9abcde); },
       [](const Objects& objects) {
         const Bytes octets = objects.path.front().serial_number.content();
         return octets.size() > 1 && octets[0] == 0;
       },
       "the target has a serialNumber with its high bit set"},
      {"ExpiredWithPurposes",
       [](Chain& chain) {
         chain.leaf.not_after = moment(kNow - 5 * der::kSecondsPerDay);
         chain.leaf.extensions.set(extended_key_usage({oid::kClientAuth}));
       },
       [](const Objects& objects) { return objects.path.front().extended_key_usage.present(); },
       "the target has an extKeyUsage", Rule::kPathExpired},
      {"RevokedAmongOthers",
       [](Chain& chain) {
         chain.add_crls();
         for (const int serial : {7, 8, 9, 10}) chain.crls[0].revoke(integer(serial));
         chain.crls[0].revoke(chain.leaf.serial);
       },
       [](const Objects& objects) {
         return std::ranges::any_of(objects.crls,
                                    [](const x509::Crl& each) { return entries_in(each) > 2; });
       },
       "a CRL has a revokedCertificates with more than 2 items", Rule::kRevocationRevoked},
  };
}

// Of a library that `accepts` so, and is wrong on `start`.
Explanation explain_wrong(const SharedLook& start,
                          const std::function<bool(const SharedLook&)>& accepts,
                          const Evidence& evidence = {}, const Claim* recalled = nullptr) {
  const bool is_valid = start->faults().empty();
  const Symptom symptom{[&](const SharedLook& look) { return accepts(look) != is_valid; },
                        is_valid ? std::nullopt : std::optional(start->faults().front())};
  return explain(start, reduce(start, symptom), symptom, evidence, Rigour::kFull, recalled);
}

class Planted : public testing::TestWithParam<PlantedBug> {
 protected:
  static bool has_bug(const Look& look) {
    return look.faults() == (GetParam().dropped ? Faults{*GetParam().dropped} : Faults()) &&
           GetParam().is_met(look.objects());
  }
  static bool accepts(const SharedLook& look) { return look->own().accepted != has_bug(*look); }

  static SharedLook start() {
    Chain chain;
    chain.set_intermediates(3);
    GetParam().edit(chain);
    return look_at(chain.to_case());
  }
};

TEST_P(Planted, GetsItsPairAndItsWords) {
  ASSERT_TRUE(has_bug(*start()));
  const Explanation found = explain_wrong(start(), accepts);
  ASSERT_TRUE(found.claim.has_survived() && found.control);
  EXPECT_TRUE(has_bug(*found.reproducer));
  EXPECT_FALSE(has_bug(*found.control));
  EXPECT_LE(found.reproducer->test_case.intermediates.size(), 1U);
  EXPECT_THAT(found.claim.text(), testing::HasSubstr(GetParam().words));
  EXPECT_EQ(found.claim.conditions.size(), 1U) << found.claim.text();

  const Claim stored = read_claim(tests_json(found.claim));
  EXPECT_EQ(stored.conditions, found.claim.conditions);
  const std::vector<SharedLook> fresh = fresh_cases(stored, found.reproducer, 30, 99);
  EXPECT_GE(fresh.size(), 25U);
  for (const SharedLook& each : fresh) EXPECT_TRUE(has_bug(*each));
}

INSTANTIATE_TEST_SUITE_P(Bugs, Planted, testing::ValuesIn(planted_bugs()),
                         testing::PrintToStringParamName());

conformance::Case with_host(const std::string& host) {
  Chain chain;
  chain.leaf.extensions.set(subject_alt_name({dns_name(host)}));
  return chain.to_case();
}

bool refuses_hyphens(const SharedLook& look) {
  return look->own().accepted &&
         std::ranges::none_of(hosts_in(look->objects()), [](const std::string& host) {
           return host.find('-') != std::string::npos;
         });
}

TEST(Claim, SaysNothingThatARightAnswerOfTheRunContradicts) {
  const SharedLook start = look_at(with_host("a-b.example.org"));
  const SharedLook right = look_at(with_host("some-where.example.net"));
  const auto says_wrong = [&right](const Claim& claim) {
    return claim.has_survived() && claim.covers(*right);
  };
  ASSERT_TRUE(says_wrong(explain_wrong(start, refuses_hyphens).claim));
  const auto but_for_one = [&right](const SharedLook& look) {
    return look->test_case.target == right->test_case.target || refuses_hyphens(look);
  };
  EXPECT_FALSE(says_wrong(explain_wrong(start, but_for_one, {{right}}).claim));
}

TEST(Claim, OfAnEarlierRunIsDroppedOnceItFails) {
  const Claim recalled{{}, {{.holders = holder::kTarget, .field = "subjectAltName"}}};
  const Explanation found =
      explain_wrong(look_at(with_host("a-b.example.org")), refuses_hyphens, {}, &recalled);
  EXPECT_THAT(found.claim.text(), testing::EndsWith("that contains \"-\""));
}

TEST(Claim, OfACheckThatIsNeverMadeHasTheValidTwinForAControl) {
  Chain chain;
  chain.leaf.not_after = moment(kNow - 1);
  const Explanation found =
      explain_wrong(look_at(chain.to_case()), [](const SharedLook& /*look*/) { return true; });
  ASSERT_TRUE(found.control);
  EXPECT_THAT(found.claim.conditions, testing::IsEmpty());
  EXPECT_FALSE(found.reproducer->own().accepted);
  EXPECT_TRUE(found.control->own().accepted);
}

}  // namespace
}  // namespace dervish::differential
