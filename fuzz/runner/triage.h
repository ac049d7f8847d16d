#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace dervish::fuzz {

// What a target's output says went wrong, in words that are the same for every input with that
// fault: the property, or the kind of error and the innermost three of our functions.
std::string cause_of(std::string_view output);

// A smaller input on which `still_fails` holds. It removes DER elements, then runs of bytes, and
// asks no more than `max_tries` times.
std::string minimise(std::string input, const std::function<bool(const std::string&)>& still_fails,
                     int max_tries = 400);

}  // namespace dervish::fuzz
