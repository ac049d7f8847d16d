#pragma once

// How to put a case to a library without Dervish.

#include <optional>
#include <string>

#include "conformance/case.h"
#include "differential/protocol/verdict.h"

namespace dervish::differential {

// Shell commands. They read target.pem, intermediates.pem, anchors.pem and crls.pem in the current
// folder.
struct Recipe {
  std::string
      program;  // Writes and builds a short program. Empty if the library's own tool will do.
  std::string command;  // Its last line gives the verdict.
};

// There is none for an unknown library, or a case that neither its tool nor its program can
// express. The library is known by its version, so that a user's own build of one has them too.
std::optional<Recipe> recipe_for(const Implementation& library, conformance::Case test_case);

}  // namespace dervish::differential
