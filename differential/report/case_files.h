#pragma once

// Cases as plain files, for tools that do not read JSON.

#include <span>

#include "conformance/case.h"
#include "differential/report/reproducer.h"

namespace dervish::differential {

// A seed corpus: each distinct object in DER, named by its kind and its hash.
std::vector<ReproducerFile> seed_files(std::span<const conformance::Case> cases);

// A folder for each case, with its PEM files, `expected.txt` and `inputs.txt`.
std::vector<ReproducerFile> case_folders(std::span<const conformance::Case> cases);

}  // namespace dervish::differential
