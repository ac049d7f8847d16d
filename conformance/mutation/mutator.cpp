#include "conformance/mutation/mutator.h"

#include <fmt/format.h>

#include "conformance/mutation/variation.h"

namespace dervish::conformance::mutation {
namespace {

constexpr int kTries = 32;

enum class Level : std::uint8_t { kChain, kCase };

const Operator& pick_operator(Family family, Level level, Random& random) {
  while (true) {
    const Operator& each = random.pick(operators());
    if (each.family == family &&
        (level == Level::kChain ? bool{each.on_chain} : bool{each.on_case}))
      return each;
  }
}

std::string step_text(const Operator& step, std::string_view where) {
  return fmt::format(" Then {} {}{}{}.", to_string(step.family), step.name,
                     where.empty() ? "" : " in ", where);
}

// One attempt. An operator that finds no use for its edit may have begun it, which spoils the
// whole.
class Recipe {
 public:
  Recipe(const Seeds& seeds, Random& random) : seeds_(seeds), random_(random) {}

  std::optional<Case> around(const Operator& lead) {
    if (lead.in_world != nullptr)
      return from_world(*lead.in_world, lead.family == Family::kNeutral);
    const bool on_plain_seed = lead.on_chain || lead.family == Family::kBreaking;
    if (on_plain_seed || random_.one_in(2)) {
      if (!start_from_chain(lead)) return std::nullopt;
    } else {
      test_ = seeds_.any(random_);
      test_.description = "From " + test_.id + '.';
    }
    if (lead.family == Family::kBlind) relax();
    if (lead.on_case && !apply(lead)) return std::nullopt;
    while (lead.family == Family::kBlind && random_.one_in(5))
      apply(pick_operator(Family::kBlind, Level::kCase, random_));
    return std::move(test_);
  }

 private:
  // Neutral operators come first, so that a breaking one has the last word.
  bool start_from_chain(const Operator& lead) {
    const PlainSeed& seed = seeds_.plain(random_);
    build::Chain chain = seed.chain;
    test_.description = "From " + seed.id + '.';
    test_.expected.verdict = seed.vouched_for ? Expected::kAccept : Expected::kUnknown;
    if (random_.one_in(2)) chain.options.strictness = Strictness::kVerifier;
    if (random_.one_in(3)) chain.options.profiles = Profile::kRfc5280Updated;
    // A blind edit has more to work on in a chain that has been given more.
    for (std::size_t odds = lead.on_chain ? 5 : 2; random_.one_in(odds); odds *= 2) {
      if (!apply(pick_operator(Family::kNeutral, Level::kChain, random_), chain)) return false;
    }
    if (lead.family != Family::kNeutral && random_.one_in(lead.on_chain ? 10 : 20) &&
        (lead.on_chain || lead.family == Family::kBlind) &&
        !apply(pick_operator(Family::kBreaking, Level::kChain, random_), chain)) {
      return false;
    }
    if (lead.on_chain && !apply(lead, chain)) return false;
    // An edit of an object that is faulty in itself could be a repair.
    const std::optional<Rule> broken = test_.expected.rule;
    if (lead.on_chain && (test_.expected.verdict != Expected::kReject ||
                          (broken && info(*broken).kind == Kind::kVerifier)))
      stack_variations(chain);
    take(chain);
    test_.from_corpus = seed.from_corpus;
    return true;
  }

  std::optional<Case> from_world(const worlds::World& world, bool is_valid) {
    for (int tries = 0; tries < kTries; ++tries) {
      const worlds::Choice choice = world.draw(random_);
      const std::optional<worlds::Ruling> ruling = world.judge(choice);
      if (!ruling || ruling->faults != (is_valid ? 0 : 1)) continue;
      build::Chain chain = world.build(choice);
      test_.description =
          fmt::format("From the world {}, with {}.", world.name, world.describe(choice));
      test_.expected = ruling->expectation();
      stack_variations(chain);
      take(chain);
      return std::move(test_);
    }
    return std::nullopt;
  }

  // With more candidates, another path may come closest, and break another rule.
  void stack_variations(build::Chain& chain) {
    while (random_.one_in(2)) {
      const std::string name = vary(chain, random_);
      if (name.empty()) return;
      test_.description += fmt::format(" Then the variation {}.", name);
      test_.expected.rule.reset();
    }
  }

  void take(build::Chain& chain) {
    Case made = chain.quickly().to_case();
    made.description = std::move(test_.description);
    made.expected = std::move(test_.expected);
    test_ = std::move(made);
  }

  // Under `strict`, most blind edits would end at the first harmless fault.
  void relax() {
    if (random_.one_in(3)) test_.options.strictness = Strictness::kVerifier;
  }

  bool apply(const Operator& step, build::Chain& chain) {
    std::optional<Site> site = Site::choose(chain, step.places, random_);
    if (!site) return false;
    const Effect effect = step.on_chain(*site);
    if (site->place == kAnchor && effect.broken) chain.options.strictness = Strictness::kStrict;
    return record(step, effect, site->describe(), chain.options);
  }

  bool apply(const Operator& step) {
    Draft draft{test_, random_, [this]() -> const Case& { return seeds_.any(random_); }};
    const Effect effect = step.on_case(draft);
    // It may have been the anchor, which is only a name and a key to a verifier.
    if (effect.broken) test_.options.strictness = Strictness::kStrict;
    return record(step, effect, draft.where, test_.options);
  }

  bool record(const Operator& step, const Effect& effect, std::string_view where,
              path::Options& options) {
    if (!effect.applied) return false;
    test_.description += step_text(step, where);
    if (step.family == Family::kBlind) test_.expected = {};
    if (!effect.broken) return true;
    // Some rules are in only one edition of RFC 5280.
    if (!applies(*effect.broken, options.profiles)) {
      options.profiles = options.profiles.updated() ? Profile::kRfc5280 : Profile::kRfc5280Updated;
    }
    // Of two faults, either may hide the other, and the later may have undone the earlier.
    const bool second = test_.expected.verdict == Expected::kReject;
    if (second || !rejects(*effect.broken, options.strictness)) {
      options.strictness = Strictness::kStrict;
    }
    test_.expected = {Expected::kReject, second ? std::nullopt : effect.broken};
    return true;
  }

  const Seeds& seeds_;
  Random& random_;
  Case test_;
};

}  // namespace

std::optional<Case> mutate(const Seeds& seeds, const Operator& lead, Random& random) {
  for (int tries = 0; tries < kTries; ++tries) {
    if (auto made = Recipe(seeds, random).around(lead)) return made;
  }
  return std::nullopt;
}

Case campaign_case(const Seeds& seeds, std::uint64_t seed, std::uint64_t number) {
  Random random(Random(Random(seed).next() + number).next());
  while (true) {
    const Family family = random.pick(
        {Family::kBreaking, Family::kBreaking, Family::kNeutral, Family::kBlind, Family::kBlind});
    const Operator* lead = &random.pick(operators());
    while (lead->family != family) lead = &random.pick(operators());
    if (std::optional<Case> made = mutate(seeds, *lead, random)) return std::move(*made);
  }
}

std::optional<Case> breed(const Case& parent, const std::function<const Case&()>& donor,
                          Random& random) {
  static const std::vector<const Operator*> kSteps = [] {
    std::vector<const Operator*> all;
    for (const Operator& each : operators()) all.insert(all.end(), each.weight, &each);
    return all;
  }();
  Case mutant = parent;
  mutant.description = fmt::format("From {}.", parent.id);
  mutant.expected = {};
  const auto wanted = random.pick<std::size_t>({1, 1, 1, 2, 2, 3, 4});
  std::size_t made = 0;
  for (int tries = 0; tries < kTries / 2 && made < wanted; ++tries) {
    const Operator& step = *random.pick(kSteps);
    Draft draft{mutant, random, donor};
    if (!step.on_case(draft).applied) continue;
    ++made;
    mutant.description += step_text(step, draft.where);
  }
  return made == 0 ? std::nullopt : std::optional(std::move(mutant));
}

}  // namespace dervish::conformance::mutation
