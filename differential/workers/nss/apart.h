#pragma once

#include "differential/workers/worker.h"

namespace dervish::worker {

// Answers in a child process, so that nothing of one request is left for the next. If the child
// dies, this process ends in the same way. Readings are not passed on.
Response answer_apart(Response (*answer)(const Request&), const Request& request);

}  // namespace dervish::worker
