#pragma once

// Makes a worker look like a library that is harder to diagnose.

#include <string>

#include "planting/peers/relay.h"

namespace dervish::planting::peers {

// Every rejection has the reason "other" and the same words.
std::string answer_vaguely(const std::string& request, const Answerer& worker);

// As an API for TLS clients: it cannot be asked without a host name, and it rejects a target that
// has no extendedKeyUsage with serverAuth.
std::string answer_needily(const std::string& request, const Answerer& worker);

}  // namespace dervish::planting::peers
