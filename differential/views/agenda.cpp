#include "differential/views/agenda.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "differential/report/gate_result.h"
#include "printing/words.h"

namespace dervish::differential {
namespace {

using printing::counted;

struct Phrase {
  std::string_view one, many;
};

// In the order of Class.
constexpr auto kPhrases = std::to_array<Phrase>({
    {"gives answers that do not repeat", "give answers that do not repeat"},
    {"accepts what must be rejected", "accept what must be rejected"},
    {"crashes", "crash"},
    {"takes too long", "take too long"},
    {"lets an exception escape", "let an exception escape"},
    {"rejects what is valid", "reject what is valid"},
    {"reads a wrong value", "read a wrong value"},
    {"accepts what is malformed", "accept what is malformed"},
    {"is unexplained", "are unexplained"},
    {"rejects for the wrong reason", "reject for the wrong reason"},
    {"is stricter than required (allowed)", "are stricter than required (allowed)"},
    {"is lenient (allowed)", "are lenient (allowed)"},
});
static_assert(kPhrases.size() == static_cast<std::size_t>(Class::kLenient) + 1);

std::vector<Worklist> worklists_of(const Report& report) {
  std::vector<Worklist> lists(report.implementations.size());
  for (const ReportedCause* reported : report.ranked_causes())
    lists.at(reported->implementation).causes.push_back(reported);
  for (std::size_t index = 0; index < lists.size(); ++index) {
    Worklist& list = lists[index];
    list.implementation = index;
    if (!has_precedent(report)) continue;
    const auto is_news = [](const ReportedCause* reported) { return reported->regressed() != 0; };
    list.news = static_cast<std::size_t>(std::ranges::count_if(list.causes, is_news));
    std::stable_partition(list.causes.begin(), list.causes.end(), is_news);
  }
  return lists;
}

std::string headline_of(const Report& report, const std::vector<Worklist>& lists) {
  std::size_t news = 0;
  std::size_t faults = 0;
  std::size_t allowed = 0;
  std::vector<std::string_view> with_news;
  std::vector<std::string_view> with_faults;
  for (const Worklist& list : lists) {
    const auto own = static_cast<std::size_t>(std::ranges::count_if(
        list.causes,
        [](const ReportedCause* reported) { return !is_allowed(reported->cause.kind); }));
    const std::string& name = report.implementations[list.implementation].name;
    if (list.news != 0) with_news.push_back(name);
    if (own != 0) with_faults.push_back(name);
    news += list.news;
    faults += own;
    allowed += list.causes.size() - own;
  }
  const auto in = [](const std::vector<std::string_view>& names) {
    return names.size() > 2 ? counted(names.size(), "implementation")
                            : fmt::format("{}", fmt::join(names, " and "));
  };
  if (news != 0) return fmt::format("{} in {}", counted(news, "new or grown cause"), in(with_news));
  if (faults == 0 && gate_result(report).failed())
    return "The gate failed, though no cause to fix was found";
  if (faults == 0) return "No cause to fix was found in " + report.gate.under_test;
  return fmt::format(
      "{} to fix in {}{}", counted(faults, has_precedent(report) ? "known cause" : "cause"),
      in(with_faults),
      allowed == 0 ? "" : fmt::format(", and {} more that RFC 5280 allows", allowed));
}

}  // namespace

const ReportedCause* Agenda::first_cause() const {
  for (const auto* lists : {&first, &others}) {
    for (const Worklist& list : *lists) {
      if (!list.causes.empty()) return list.causes.front();
    }
  }
  return nullptr;
}

Agenda agenda_of(const Report& report) {
  std::vector<Worklist> lists = worklists_of(report);
  const auto is_under_test = [&report](const Worklist& list) {
    return report.implementations[list.implementation].name == report.gate.under_test;
  };
  const bool of_peers =
      report.gate.under_test == kDervish && lists.size() > 1 && lists.front().causes.empty();
  std::ranges::stable_sort(lists, {}, [&](const Worklist& list) {
    return std::pair(!is_under_test(list), list.news == 0);
  });
  Agenda agenda;
  for (Worklist& list : lists) {
    const bool fails = report.is_gated(list.implementation) &&
                       report.implementations[list.implementation].name != report.gate.against &&
                       (has_precedent(report) ? list.news != 0 : !list.causes.empty());
    if (of_peers ? !is_under_test(list) : is_under_test(list) || fails) {
      agenda.first.push_back(std::move(list));
    } else if (!list.causes.empty()) {
      agenda.others.push_back(std::move(list));
    }
  }
  agenda.headline = headline_of(report, agenda.first);
  return agenda;
}

bool has_precedent(const Report& report) {
  return report.gate.has_baseline || !report.gate.against.empty() ||
         // A report from before there were causes does not say, but only a baseline knows any.
         std::ranges::any_of(report.causes, [](const auto& each) { return each.second.known; });
}

std::string_view standing_of(const Report& report, const ReportedCause& reported) {
  if (reported.known) return reported.worse != 0 ? "grown" : "known";
  return reported.excused ? "new, allowed" : has_precedent(report) ? "new" : "";
}

std::string class_count(Class kind, std::size_t count) {
  const Phrase& phrase = kPhrases.at(static_cast<std::size_t>(kind));
  return fmt::format("{} {}", count, count == 1 ? phrase.one : phrase.many);
}

std::string_view class_meaning(Class kind) {
  return kPhrases.at(static_cast<std::size_t>(kind)).one;
}

std::string tally_of(std::span<const ReportedCause* const> causes) {
  std::map<Class, std::size_t> counts;
  for (const ReportedCause* reported : causes) ++counts[reported->cause.kind];
  std::string text;
  for (const auto& [kind, count] : counts)
    text += (text.empty() ? "" : ", ") + class_count(kind, count);
  return text;
}

std::string needs_of(const Report& report, std::size_t implementation) {
  const std::vector<std::string>& needs = report.showings.at(implementation).needs;
  if (needs.empty()) return {};
  return fmt::format(
      "It accepts no chain without {}. Dervish added that to the cases where it could.",
      fmt::join(needs, ", or without "));
}

std::vector<Excuse> inconclusive_of(const Report& report, std::size_t implementation) {
  std::map<std::string, std::uint64_t> counts;
  for (const SuiteResult& suite : report.suites) {
    for (const auto& [why, count] : suite.scores.at(implementation).inconclusive)
      counts[why] += count;
  }
  std::vector<Excuse> excuses;
  excuses.reserve(counts.size());
  for (const auto& [why, count] : counts) excuses.push_back({why, count});
  std::ranges::stable_sort(excuses, std::greater(), &Excuse::cases);
  return excuses;
}

std::string inconclusive_text(std::span<const Excuse> excuses) {
  std::uint64_t cases = 0;
  for (const Excuse& each : excuses) cases += each.cases;
  if (cases == 0) return {};
  return fmt::format("{} inconclusive: it rejects the same case without the fault too",
                     cases == 1 ? "1 rejection is" : fmt::format("{} rejections are", cases));
}

bool is_for(const SuiteResult& suite, std::size_t implementation, const Report& report) {
  return !suite.scores.at(implementation).is_empty() ||
         suite.is_of_objects() != report.implementations[implementation].validates;
}

std::array<std::uint64_t, kScoreParts> parts_of(const Score& score) {
  const std::uint64_t inconclusive = std::min(score.shows_nothing(), score.agreed);
  return {
      score.agreed - inconclusive, score.allowed,   score.diverged - score.allowed, inconclusive,
      score.unsupported,           score.unanswered};
}

std::array<std::string_view, kScoreParts> part_names(const Report& report) {
  // What two builds have in common is not diagnosed, so it may well be allowed.
  const std::string_view rest = report.gate.against.empty() ? "wrong" : "unexpected";
  return {"right", "allowed", rest, "inconclusive", "unsupported", "unanswered"};
}

std::vector<std::string> next_steps(const Report& report) {
  if (has_precedent(report) || report.causes.empty() || !obstacles_to_recording(report).empty())
    return {};
  return {
      "Start with the first cause: the most harmful come first. Those marked as allowed need no "
      "fix.",
      "To accept today's causes, run the same command with --baseline known.json "
      "--update-baseline, and commit that file.",
      "From then on run it with --baseline known.json. The gate fails if anything changes."};
}

}  // namespace dervish::differential
