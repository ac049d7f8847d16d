#include "conformance/builtin/crossing.h"

#include "conformance/builtin/group.h"
#include "conformance/mutation/variation.h"
#include "conformance/worlds/world.h"

namespace dervish::conformance {

build::Chain Situation::chain(bool broken) const {
  build::Chain made(applies(rule, Profile::kRfc5280) ? Profile::kRfc5280
                                                     : Profile::kRfc5280Updated);
  made.options.strictness = Strictness::kVerifier;
  if (setup) setup(made);
  if (broken) fault(made);
  return made;
}

namespace {

void cross(const std::vector<Situation>& situations, const Selection& selection,
           std::vector<TestVector>& all) {
  std::vector<Case> plain;
  for (const Situation& situation : situations) {
    for (const bool broken : {true, false}) {
      const build::Chain chain = situation.chain(broken);
      // Many rules are kept by the same chain.
      if (std::ranges::count(plain, plain.emplace_back(chain.to_case())) > 1) continue;
      for (const mutation::Variation& each : mutation::variations_for(chain)) {
        std::string id = builtin::id_of(situation.rule, broken,
                                        situation.name + ".with-" + each.name, chain.options);
        std::optional<build::Chain> varied = selection.has(id) ? each.of(chain) : std::nullopt;
        if (!varied) continue;
        Case test = varied->quickly().to_case();
        test.id = std::move(id);
        test.description = std::string(broken ? "Breaks" : "Does not break") +
                           " this rule, whatever the variation " + each.name +
                           " does: " + std::string(info(situation.rule).summary);
        // With more candidates, another path may come closest, and break another rule.
        test.expected = {broken ? Expected::kReject : Expected::kAccept};
        all.push_back({std::move(test), situation.rule, broken});
      }
    }
  }
}

void stack(const std::vector<Situation>& situations, std::size_t count, const Selection& selection,
           std::vector<TestVector>& all) {
  constexpr int kHeight = 7;
  for (std::size_t number = 0; number < count; ++number) {
    const bool broken = number % 3 == 0;
    Random random(number);
    const Situation& situation = random.pick(situations);
    build::Chain chain = situation.chain(broken);
    std::string id = builtin::id_of(
        situation.rule, broken, situation.name + ".stack-" + std::to_string(number), chain.options);
    if (!selection.has(id)) continue;
    std::string description = std::string(broken ? "Breaks" : "Does not break") +
                              " this rule, whatever these variations do:";
    for (int height = 0; height < kHeight; ++height)
      description += ' ' + mutation::vary(chain, random, mutation::Demand::kFeature);
    Case test = chain.quickly().to_case();
    test.id = std::move(id);
    test.description = std::move(description);
    test.expected = {broken ? Expected::kReject : Expected::kAccept};
    all.push_back({std::move(test), situation.rule, broken});
  }
}

}  // namespace

std::vector<TestVector> crossed_cases(const Selection& selection) {
  std::vector<TestVector> all;
  cross(situations(), selection, all);
  cross(ocsp_situations(), selection, all);
  return all;
}

std::vector<TestVector> stacked_cases(const Selection& selection) {
  std::vector<TestVector> all;
  stack(situations(), 900, selection, all);
  stack(ocsp_situations(), 60, selection, all);
  return all;
}

std::vector<TestVector> cases_of_worlds(const Selection& selection) {
  std::vector<TestVector> all;
  for (const worlds::World& world : worlds::all_worlds()) {
    const std::string start = "builtin::world." + world.name + "::";
    if (!selection.may_have(start)) continue;
    for (const worlds::Choice& choice : world.sample()) {
      const worlds::Ruling ruling = world.judge(choice).value();
      std::string id =
          start + (ruling.faults == 0 ? "keeps." : "breaks.") + worlds::World::code_of(choice);
      if (!selection.has(id)) continue;
      Case test = world.build(choice).quickly().to_case();
      test.id = std::move(id);
      test.description = world.describe(choice);
      test.expected = ruling.expectation();
      all.push_back({std::move(test), ruling.rule, ruling.faults != 0});
    }
  }
  return all;
}

}  // namespace dervish::conformance
