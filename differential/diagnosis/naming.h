#pragma once

// The id and the title of a cause. They are made from its claims, and say no more than those.

#include <span>

#include "differential/diagnosis/behaviour.h"

namespace dervish::differential {

// For behaviours that are one bug, the one that is shown first. That one has a reproducer. Others
// may be given the same key: the uses of a feature that never works, say.
Cause describe(std::span<const Behaviour* const> behaviours, const Survey& survey);

// For a library that needs no path, or goes by its own clock.
Cause describe_foundation(const Feature& feature, const Judgement& judgement);

Cause anchor_unchecked(const Judgement& judgement);

// "dNSName.length"
std::string key_of(const Behaviour& behaviour);

// "an expired certificate", "a path in which ..."
std::string fault_text(Rule rule);

// The feature that the behaviour is about; null if there is none.
const Feature* subject_of(const Behaviour& behaviour);

// The feature that never works, and of which the behaviour is a use; null if there is none.
const BrokenFeature* broken_feature_of(const Behaviour& behaviour, const Survey& survey);

// Whether one check is likely to be behind both rules.
bool is_same_check(std::optional<Rule> one, std::optional<Rule> other);

}  // namespace dervish::differential
