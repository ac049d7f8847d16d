#pragma once

// Report pages in Chromium.

#include "support/json.h"
#include "support/testing/scratch.h"

namespace dervish::support {

bool has_browser();

// Opens the page in a window of 1280 by 800, away from its folder. Once it is drawn, this runs the
// body of an async function in it and gives what that returns. The body may use all(query),
// texts(query), type(box, text), isInSight(element) and `await go(steps)` through the history.
Json in_browser(const std::string& page, const std::string& body, const std::string& fragment = {});

}  // namespace dervish::support
