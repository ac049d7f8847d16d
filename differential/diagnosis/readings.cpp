#include "differential/diagnosis/readings.h"

#include "differential/own/own_reading.h"

namespace dervish::differential {
namespace {

// What excuses another reading. A parser has no use for an issuer's rules, unless the fault leaves
// it a choice, as a repeated extension does.
std::optional<path::PathFinding> excuse_in(const conformance::Case& test_case,
                                           path::Source source) {
  if (auto fault = first_fault(test_case, source, true)) return fault;
  if (!test_case.parses_only) return first_fault(test_case, source, false);
  const Look look(test_case);
  const path::PathFinding* fault = find_finding(look.own(), [](const path::PathFinding& each) {
    return rejects(each.rule, Strictness::kVerifier);
  });
  return fault == nullptr ? std::nullopt : std::optional(*fault);
}

}  // namespace

std::vector<Misreading> find_misreadings(const conformance::Case& test_case,
                                         const Verdict& theirs) {
  std::vector<path::Source> sources = test_case.sources();
  // Responses come last, and have no readings.
  sources.resize(sources.size() - test_case.ocsp_responses.size());
  std::vector<Misreading> all;
  const auto is_new = [&all](const std::string& field) {
    return std::ranges::count(all, field, &Misreading::field) == 0;
  };
  for (std::size_t index = 0; index < sources.size() && sources.size() == theirs.readings.size();
       ++index) {
    const path::Source source = sources[index];
    const Reading& other = theirs.readings[index];
    const Reading ours = own_reading(test_case, source, &other);
    if (ours.parsed != other.parsed && !test_case.parses_only && is_new("")) {
      auto fault =
          other.parsed ? framing_fault(test_case, source) : first_fault(test_case, source, false);
      if (fault.has_value() == other.parsed)
        all.insert(all.begin(), {source, "", std::move(fault)});
    }
    for (const auto& [field, value] : ours.fields) {
      if (*other.find(field) == value || !is_new(field)) continue;
      const auto fault = excuse_in(test_case, source);
      if (!fault || (theirs.answer == Answer::kAccept && !test_case.parses_only))
        all.push_back({source, field, fault, value, *other.find(field)});
      if (fault) break;
    }
  }
  return all;
}

}  // namespace dervish::differential
