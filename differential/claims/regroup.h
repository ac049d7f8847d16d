#pragma once

// Diagnosis blames each wrong answer on a trait, and the nearest trait is not always the right one.
// Here each cause that it has made is put to the test. Its title stands if no case contradicts it.
// Otherwise a convincing claim gives the title. Such a claim also gathers the cases that meet it
// from the other causes.

#include <functional>
#include <span>
#include <vector>

#include "differential/claims/suspect.h"

namespace dervish::differential {

// Calls each task once, on any thread, with that thread's lab.
using Workbench = std::function<void(std::span<const std::function<void(Lab&)>>)>;

// `evidence` is of the whole run. The suspects that come back have all the cases of those given.
// Two that have the same key are one cause.
std::vector<Suspect> regroup(std::vector<Suspect> suspects, const Evidence& evidence,
                             const Workbench& bench);

}  // namespace dervish::differential
