#pragma once

// What RFC 6960 and RFC 5019 leave to an OCSP client: the rows that duty.cpp and leeway.cpp consult
// for a case with responses.

#include <optional>
#include <string_view>
#include <vector>

#include "differential/diagnosis/leeway.h"

namespace dervish::differential {

// Whether the catalogue has it among OCSP's.
bool is_of_ocsp(Rule rule);

// Whether a library that consults one source or answer might find another that says "good". Its
// acceptance then shows nothing about any one of them.
bool has_rival_source(const Look& look, const Survey& survey, const path::Attempt& attempt);

// Why a library may accept in spite of a finding about a status or a response; nothing if it may
// not.
std::optional<std::string_view> why_status_may_pass(const Look& look, const Survey& survey,
                                                    const path::PathFinding& finding);

// What lets a library refuse a valid case.
void add_ocsp_leeways(std::vector<Leeway>& all);

}  // namespace dervish::differential
