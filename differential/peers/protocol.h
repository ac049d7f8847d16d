#pragma once

// The messages of the worker protocol (docs/protocol.md).

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/case.h"
#include "differential/peers/edges.h"
#include "differential/protocol/verdict.h"
#include "support/fallible.h"

namespace dervish::differential {

inline constexpr int kProtocolVersion = 1;

// The purposes that the case requires, the one that its profile implies included.
std::vector<Buffer> purposes_of(const path::Options& options);
// Whether it checks revocation, and not by OCSP responses alone.
bool asks_for_crls(const conformance::Case& test_case);

support::Fallible<Implementation> read_greeting(std::string_view line);

// What a request asks of the library's code. Each is also asked for all that is before it.
enum class Tracing : std::uint8_t { kNothing, kEdges, kFunctions };
// One line, with its newline. It has neither the case's id nor what is expected of it.
std::string write_request(std::uint64_t number, const conformance::Case& test_case, bool readings,
                          Tracing tracing = Tracing::kNothing);
// Also fills in `edges`, unless that is null.
support::Fallible<Verdict> read_response(std::uint64_t number, std::string_view line,
                                         Edges* edges = nullptr,
                                         const conformance::Case* asked = nullptr);
// From the answer to a request for functions. It fails if the answer does not even have edges.
support::Fallible<SourceMap> read_source_map(std::string_view line);

}  // namespace dervish::differential
