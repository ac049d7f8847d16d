#pragma once

// A worker that passes requests on to another, and may change the answers.

#include <functional>
#include <string>
#include <vector>

namespace dervish::planting::peers {

// Takes a request of the worker protocol and gives its answer. Neither has a newline.
using Answerer = std::function<std::string(const std::string& request)>;
using Overlay = std::function<std::string(const std::string& request, const Answerer& worker)>;

// Serves standard input to its end. `command` is the other worker's program and arguments. That
// stays in this process group, so that it is stopped with us if it hangs.
void relay(std::vector<std::string> command, const Overlay& overlay);

// The answer with another verdict. An acceptance has no reason and no words.
std::string as_rejection(const std::string& answer, const char* reason, const char* native);
std::string as_acceptance(const std::string& answer);

}  // namespace dervish::planting::peers
