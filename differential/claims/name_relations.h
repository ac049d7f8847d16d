#pragma once

// How two distinguished names stand to each other.

#include "differential/claims/measures.h"
#include "differential/claims/places.h"

namespace dervish::differential {

bool is_name(const Place& place);

// kEqual if they match under RFC 5280 7.1, and those of the measures from kRespelt on that hold.
std::vector<Measure> relations_between(const Place& name, const Place& other);

}  // namespace dervish::differential
