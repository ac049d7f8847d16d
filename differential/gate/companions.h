#pragma once

// One broken line in a library seldom changes one kind of answer. A check on an extension that is
// dropped lets invalid paths through, and also lets issuers' faults in that extension pass; one
// that is turned round goes wrong both ways.

#include <cstddef>

#include "differential/report/report.h"

namespace dervish::differential {

// Of the cases that have just lost their verdict, moves each into a graver cause that has just
// appeared or grown in the same field, if the case is
// - of a class that RFC 5280 allows, or about malformed input; or
// - a rejection, where the graver cause is an acceptance; or
// - the same corner of another form of name.
// Two acceptances of invalid paths in different corners stay two causes.
void gather_companions(Report& report, std::size_t implementation);

}  // namespace dervish::differential
