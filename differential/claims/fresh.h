#pragma once

// New cases that meet a claim and differ from its reproducer in all else.

#include <cstdint>
#include <vector>

#include "differential/claims/reducer.h"

namespace dervish::differential {

// Up to `count` different ones, each with its expected verdict. They depend only on the arguments.
std::vector<SharedLook> fresh_cases(const Claim& claim, const SharedLook& reproducer,
                                    std::size_t count, std::uint64_t seed);

// Up to `count` cases with the claim's faults that meet all of its conditions but one.
std::vector<SharedLook> near_misses(const Claim& claim, std::size_t condition,
                                    const SharedLook& reproducer, std::size_t count,
                                    std::uint64_t seed);

// Up to `count` cases that meet the claim and are made from the control. Unlike those that are made
// from the reproducer, they owe it nothing that the claim has overlooked.
std::vector<SharedLook> from_outside(const Claim& claim, const SharedLook& control,
                                     std::size_t count, std::uint64_t seed);

// The case with the one smallest edit that leaves it with the same faults and outside the claim;
// null if there is none.
SharedLook outside_of(const Claim& claim, const Look& look, const Symptom& symptom);

}  // namespace dervish::differential
