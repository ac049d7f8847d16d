#pragma once

// How to put a case to a library without Dervish.

#include <optional>
#include <string>

#include "conformance/case.h"
#include "differential/verdict.h"

namespace dervish::differential {

// Shell commands for the library's own tool, or a short program and the command that runs it. They
// read target.pem, intermediates.pem, anchors.pem and crls.pem in the current folder. There are
// none for a library that has no tool, or whose tool cannot express the case. The library is known
// by its version, so that a user's own build of one has them too.
std::optional<std::string> recipe_for(const Implementation& library,
                                      const conformance::Case& scenario);

}  // namespace dervish::differential
