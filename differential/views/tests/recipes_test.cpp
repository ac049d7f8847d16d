// Each library's recipe is run, on the library that its worker was built with.
#include "differential/views/recipes.h"

#include <filesystem>

#include <dervish/x509/oids.h>
#include <gmock/gmock.h>

#include "conformance/builder/chain.h"
#include "differential/peers/peer.h"
#include "differential/report/reproducer.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::differential::recipes_test {
namespace {

using conformance::build::Chain;
using testing::HasSubstr;
using testing::StartsWith;

class Program : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    const auto command = parse_peer(GetParam());
    if (!command) GTEST_SKIP() << command.error();
    library_ = introduce(*command, {}).value().implementation;
  }

  // Two intermediates, which run() puts in the wrong order, and CRLs if the library takes them.
  [[nodiscard]] Chain valid() const {
    Chain chain;
    chain.set_intermediates(2);
    if (library_.can(capability::kCrls)) chain.add_crls();
    if (library_.can(capability::kDnsName))
      chain.options.peer_names = {{x509::NameForm::kDnsName, "leaf.example.com"}};
    if (library_.can(capability::kPurposes))
      chain.options.purposes = {Bytes(oid::kServerAuth).copy()};
    return chain;
  }

  std::string run(const Chain& chain) {
    conformance::Case test_case = chain.to_case();
    std::ranges::reverse(test_case.intermediates);
    for (const ReproducerFile& file : reproducer_files({&test_case, 1}, "."))
      scratch_.write(file.path, file.contents);
    const Recipe recipe = recipe_for(library_, test_case).value();
    const bool is_built = std::exchange(built_, recipe.program) == recipe.program;
    scratch_.write("run.sh", (is_built ? "" : recipe.program) + recipe.command);
    const support::Finished finished =
        support::run_shell("cd " + support::shell_word(scratch_.path()) + " && sh -e run.sh");
    EXPECT_EQ(finished.status, finished.out == "accepted\n" ? 0 : 1) << finished.err;
    return finished.out;
  }

  Implementation library_;
  support::Scratch scratch_;
  std::string built_;
};

TEST_P(Program, GivesTheLibraryEveryInput) {
  EXPECT_EQ(run(valid()), "accepted\n");
  const auto expect_rejected = [this](const char* what, const auto& edit) {
    Chain chain = valid();
    edit(chain);
    EXPECT_THAT(run(chain), StartsWith("rejected: ")) << what;
  };
  namespace build = conformance::build;
  expect_rejected("expired", [](Chain& c) { c.leaf.not_after = build::moment(build::kNow - 9); });
  expect_rejected("malformed",
                  [](Chain& c) { c.leaf.edit_encoded = [](build::Der& der) { der.resize(40); }; });
  if (library_.can(capability::kCrls))
    expect_rejected("revoked", [](Chain& c) { c.crls[1].revoke(c.ca().serial); });
  if (library_.can(capability::kDnsName)) {
    expect_rejected("another host", [](Chain& c) {
      c.leaf.extensions.set(build::subject_alt_name({build::dns_name("other.example")}));
    });
  }
  if (library_.can(capability::kPurposes)) {
    expect_rejected("another purpose", [](Chain& c) {
      c.leaf.extensions.set(build::extended_key_usage({oid::kClientAuth}));
    });
  }
  if (!library_.can(capability::kPolicies)) return;
  Chain chain = valid();
  chain.options.initial_explicit_policy = true;
  chain.options.initial_policy_set = {build::test_policy(1)};
  for (const unsigned asserted : {1U, 2U}) {
    for (std::size_t position = 0; position < 3; ++position) {
      chain.at(position).extensions.set(
          build::certificate_policies({build::policy(build::test_policy(asserted))}));
    }
    EXPECT_THAT(run(chain), StartsWith(asserted == 1 ? "accepted" : "rejected: "));
  }
}

TEST_P(Program, GivesItAStapledResponseOrIsNotOffered) {
  Chain chain;
  chain.add_responses();
  const bool is_offered = GetParam() == "java" || GetParam() == "wolfssl" ||
                          GetParam() == "botan" || GetParam() == "nss";
  ASSERT_EQ(recipe_for(library_, chain.to_case()).has_value(), is_offered);
  if (!is_offered) return;
  EXPECT_EQ(run(chain), "accepted\n");
  chain.responses[0].answer().status = conformance::build::revoked_status(1'000);
  EXPECT_THAT(run(chain), StartsWith("rejected: "));
}

INSTANTIATE_TEST_SUITE_P(Recipes, Program,
                         testing::Values("boringssl", "gnutls", "mbedtls", "go", "java", "nss",
                                         "wolfssl", "botan"),
                         [](const auto& each) { return each.param; });

// scripts/confirm, on a report with one cause of the class, whose commands are those given.
support::Finished confirm(const std::string& kind, const std::string& reproducer,
                          const std::string& control) {
  const support::Scratch scratch;
  const std::string text = scratch.write(
      "bug.md", "In an empty folder:\n```sh\n" + reproducer +
                    "\n```\n## A control\n```diff\n```\n```sh\n" + control + "\n```\n");
  const std::string dervish =
      scratch.write("dervish", "#!/bin/sh\nif [ \"$3\" = --list ]; then printf 'a\\t" + kind +
                                   "\\tA\\nb\\tlenient\\tB\\n'; else cat " +
                                   support::shell_word(text) + "; fi\n");
  std::filesystem::permissions(dervish, std::filesystem::perms::owner_all);
  return support::run_shell("DERVISH=" + support::shell_word(dervish) + " scripts/confirm out");
}

TEST(Confirm, NeedsTheWrongVerdictAndThenTheRightOne) {
  const std::string accepts = "echo accepted";
  const std::string rejects = "echo 'rejected: why'; exit 1";
  EXPECT_EQ(confirm("accepts-invalid", accepts, rejects).out,
            "a\taccepts-invalid\tconfirmed\n1 of 1 causes are confirmed.\n");
  EXPECT_EQ(confirm("rejects-valid", rejects, accepts).status, 0);
  for (const support::Finished& failed :
       {confirm("accepts-invalid", rejects, rejects), confirm("rejects-valid", rejects, rejects),
        confirm("rejects-valid", "no-such-tool", accepts)}) {
    EXPECT_EQ(failed.status, 1);
    EXPECT_THAT(failed.out, HasSubstr("NOT CONFIRMED"));
  }
}

}  // namespace
}  // namespace dervish::differential::recipes_test
