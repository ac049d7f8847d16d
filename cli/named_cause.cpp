#include "cli/named_cause.h"

#include <fmt/format.h>

#include "differential/report/cause_suite.h"
#include "input/text.h"
#include "printing/words.h"

namespace dervish::cli {
namespace {

std::string cases_kept(const differential::ReportedCause& reported) {
  const std::string all = printing::counted(reported.count, "case");
  if (reported.count == 0) return "no other case";
  if (reported.cases.empty()) return fmt::format("none of its {}, which it did not keep", all);
  if (reported.cases.size() >= reported.count) return "its " + all;
  return fmt::format("a sample of {} of its {}", reported.cases.size(), all);
}

}  // namespace

support::Fallible<const differential::ReportedCause*> find_cause(const differential::Report& report,
                                                                 const std::string& path,
                                                                 const std::string& id) {
  const auto found = report.causes.find(id);
  if (found != report.causes.end()) return &found->second;
  return support::failure(
      fmt::format("{}: the report has no cause '{}'; bug-report --list prints its ids", path, id));
}

support::Fallible<LoadedCause> load_cause_aloud(const std::string& path, const std::string& id,
                                                bool with_corpus) {
  const auto report = differential::read_report(path);
  if (!report) return support::failure(report.error());
  const auto found = find_cause(*report, path, id);
  if (!found) return support::failure(found.error());
  const differential::ReportedCause& reported = **found;
  differential::CauseSuite suite = differential::suite_of(reported, with_corpus);
  if (suite.cases.empty()) {
    return support::failure(fmt::format(
        "{}: all that it has of '{}' was made from your --corpus; --with-corpus includes that",
        path, id));
  }
  fmt::print(stderr, "Of {}, the report has the reproducer, {} control and {}.\n",
             input::escape_controls(id), reported.control ? "the" : "no", cases_kept(reported));
  if (suite.withheld != 0) {
    fmt::print(stderr, "Left out: {} made from your --corpus. --with-corpus includes them.\n",
               printing::counted(suite.withheld, "case"));
  }
  return LoadedCause{report->implementation_of(reported), std::move(suite.cases)};
}

support::Fallible<std::vector<conformance::Case>> fresh_cases_aloud(const std::string& path,
                                                                    const std::string& id,
                                                                    bool with_corpus,
                                                                    std::size_t count,
                                                                    std::uint64_t seed) {
  constexpr std::size_t kMostFresh = 10000;
  if (count > kMostFresh)
    return support::failure(fmt::format("--fresh: the most is {}", kMostFresh));
  const auto report = differential::read_report(path, differential::Reproducers::kWithoutCases);
  if (!report) return support::failure(report.error());
  const auto found = find_cause(*report, path, id);
  if (!found) return support::failure(found.error());
  const differential::ReportedCause& reported = **found;
  if (!reported.claim)
    return support::failure(fmt::format(
        "{}: '{}' has no claim to make cases from; without --fresh, its own cases are written",
        path, id));
  if (reported.is_from_corpus() && !with_corpus)
    return support::failure(fmt::format(
        "{}: new cases of '{}' would be made from your --corpus; --with-corpus allows that", path,
        id));
  std::vector<conformance::Case> cases = differential::fresh_suite_of(reported, count, seed);
  if (cases.empty())
    return support::failure(fmt::format("{}: no new case could be made for '{}'", path, id));
  if (cases.size() < count)
    fmt::print(stderr, "Only {} could be made.\n",
               printing::counted(cases.size(), "different case"));
  return cases;
}

}  // namespace dervish::cli
