#include "planting/exam/marks.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

namespace dervish::planting::exam {
namespace {

using support::Json;
using support::text_at;

struct Total {
  const char* key;
  const char* words;
  bool (*counts)(const Marks&);
};

constexpr auto kTotals = std::to_array<Total>({
    {"one_cause", "are exactly one cause", [](const Marks& m) { return m.is_one_cause(); }},
    {"pair", "are in the reproducer and not the control",
     [](const Marks& m) { return m.has_true_pair(); }},
    {"claim", "have a claim", [](const Marks& m) { return m.has_claim; }},
    {"fresh", "are in at least 95% of the fresh cases",
     [](const Marks& m) { return m.has_true_fresh(); }},
    {"pair_and_fresh", "have both the pair and the fresh cases",
     [](const Marks& m) { return m.has_true_pair() && m.has_true_fresh(); }},
});

// The cause that has most of the bug's cases, or null. It fills in the counts.
const Json* count_causes(const Drawn& drawn, const Json& report, Marks& marks) {
  std::map<std::string, const Json*> planted;
  for (const Json& cause : report.at("causes")) {
    if (cause.at("implementation") == kPlanted) planted[cause.at("id")] = &cause;
  }
  std::map<std::string, std::size_t> shares;
  marks.lost = marks.without_cause = drawn.lost.size();
  for (const Json& each : report.at("cases")) {
    if (!drawn.lost.contains(text_at(each, "id"))) continue;
    bool has_cause = false;
    for (const Json& cause : each.value("causes", Json::array())) {
      const std::string id = cause.at("id");
      if (!planted.contains(id)) continue;
      ++shares[id];
      has_cause = true;
    }
    marks.without_cause -= has_cause ? 1 : 0;
  }
  marks.causes = shares.size();
  const auto most = std::ranges::max_element(shares, {}, [](const auto& s) { return s.second; });
  return most == shares.end() ? nullptr : planted.at(most->first);
}

}  // namespace

Marks mark(const Drawn& drawn, const Evidence& evidence) {
  Marks marks{drawn.bug.name(), drawn.bug.description()};
  const Json* cause = count_causes(drawn, evidence.report, marks);
  if (cause == nullptr) return marks;
  marks.cause = text_at(*cause, "id");
  marks.cause_class = text_at(*cause, "class");
  marks.title = text_at(*cause, "title");
  marks.has_claim = !cause->value("claim", Json()).is_null();

  const auto has_bug = [&drawn](const Answered& answered) { return answered.has(drawn.bug); };
  const auto file_has_bug = [&](const char* key) -> std::optional<bool> {
    const std::string file = text_at(*cause, key);
    if (file.empty()) return std::nullopt;
    return std::ranges::any_of(evidence.cases_in(file), has_bug);
  };
  marks.reproducer_has_bug = file_has_bug("reproducer") == true;
  marks.control_has_bug = file_has_bug("control");
  const std::vector<Answered> fresh = evidence.fresh_cases(marks.cause);
  marks.fresh = fresh.size();
  marks.fresh_with_bug = static_cast<std::size_t>(std::ranges::count_if(fresh, has_bug));
  return marks;
}

std::string to_line(const Marks& marks) {
  const char* control = marks.control_has_bug == true ? "HAS BUG" : "ok";
  return fmt::format(
      "{} {} | cases {}{}, causes {}, reproducer {}, control {}, claim {}, fresh {}/{} | {}",
      marks.bug, marks.description, marks.lost,
      marks.without_cause == 0 ? "" : fmt::format(" ({} WITHOUT A CAUSE)", marks.without_cause),
      marks.causes, marks.reproducer_has_bug ? "ok" : "LACKS BUG",
      marks.control_has_bug.has_value() ? control : "NONE", marks.has_claim ? "yes" : "NONE",
      marks.fresh_with_bug, marks.fresh, marks.title);
}

std::string totals_line(std::span<const Marks> all) {
  std::string text = fmt::format("Of {} bugs:", all.size());
  for (const Total& total : kTotals) {
    text += fmt::format(" {} {};", std::ranges::count_if(all, total.counts), total.words);
  }
  text.back() = '.';
  return text;
}

Json to_json(std::span<const Marks> all) {
  Json json{{"totals", {{"bugs", all.size()}}}, {"bugs", Json::array()}};
  for (const Total& total : kTotals)
    json["totals"][total.key] = std::ranges::count_if(all, total.counts);
  for (const Marks& marks : all) {
    json["bugs"].push_back(
        {{"bug", marks.bug},
         {"description", marks.description},
         {"cases", marks.lost},
         {"without_cause", marks.without_cause},
         {"causes", marks.causes},
         {"cause", marks.cause},
         {"class", marks.cause_class},
         {"title", marks.title},
         {"reproducer_has_bug", marks.reproducer_has_bug},
         {"control_has_bug", marks.control_has_bug ? Json(*marks.control_has_bug) : Json()},
         {"has_claim", marks.has_claim},
         {"fresh", marks.fresh},
         {"fresh_with_bug", marks.fresh_with_bug}});
  }
  return json;
}

}  // namespace dervish::planting::exam
