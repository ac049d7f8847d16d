// A baseline as JSON (docs/formats.md).
#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "conformance/builder/der.h"
#include "conformance/suites/compress.h"
#include "conformance/suites/decompress.h"
#include "differential/claims/claim_json.h"
#include "differential/gate/baseline.h"
#include "differential/report/gate_result.h"
#include "input/base64.h"
#include "input/text.h"
#include "support/files.h"
#include "support/json.h"

namespace dervish::differential {
namespace {

using support::Json;

constexpr std::size_t kFingerprintOctets = 6;

// `extras` go at the end of an object.
std::string line_of(const Json& json, const std::string& extras = {}) {
  std::string line = support::to_text(json);
  line.pop_back();
  return line.insert(line.size() - 1, extras);
}

// A value with the way to it, so that a fault can say where it is.
class Key {
 public:
  Key(const Json& json, std::string path) : json_(&json), path_(std::move(path)) {}

  [[noreturn]] void fail(std::string_view how) const {
    throw std::invalid_argument(fmt::format("{} {}", path_.empty() ? "the whole" : path_, how));
  }
  [[nodiscard]] bool has(const char* name) const {
    if (!json_->is_object()) fail("is not an object");
    return json_->contains(name) && !json_->at(name).is_null();
  }
  [[nodiscard]] Key at(const char* name) const {
    if (!has(name)) fail(fmt::format("has no \"{}\"", name));
    return {json_->at(name), fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", name)};
  }
  [[nodiscard]] std::string text() const {
    if (!json_->is_string()) fail("is not a string");
    return json_->get<std::string>();
  }
  [[nodiscard]] std::uint64_t count() const {
    if (!json_->is_number_unsigned()) fail("is not a whole number");
    return json_->get<std::uint64_t>();
  }
  template <class Parse>
  [[nodiscard]] auto word(Parse parse, std::string_view what) const {
    const auto value = parse(text());
    if (!value) fail(fmt::format("is {}, which is not {}", quote(text()), what));
    return *value;
  }

  // One that cannot be read is only found again.
  [[nodiscard]] std::optional<Claim> claim() const {
    try {
      return read_claim(*json_);
    } catch (const std::exception&) {
      return std::nullopt;
    }
  }

  // These take an absent key for an empty one.
  [[nodiscard]] std::string text(const char* name) const {
    return has(name) ? at(name).text() : "";
  }
  [[nodiscard]] std::vector<Key> items(const char* name) const {
    std::vector<Key> all;
    if (!has(name)) return all;
    const Key list = at(name);
    if (!list.json_->is_array()) list.fail("is not a list");
    for (const Json& item : *list.json_)
      all.emplace_back(item, fmt::format("{}[{}]", list.path_, all.size()));
    return all;
  }
  [[nodiscard]] std::set<std::string> texts(const char* name) const {
    std::set<std::string> all;
    for (const Key& item : items(name)) all.insert(item.text());
    return all;
  }
  // The members that are not among `ours`, each after a comma.
  [[nodiscard]] std::string extras(std::initializer_list<std::string_view> ours) const {
    std::string text;
    for (const auto& [name, value] : json_->items()) {
      if (std::ranges::count(ours, name) == 0) text += ',' + line_of(name) + ':' + line_of(value);
    }
    return text;
  }

 private:
  const Json* json_;
  std::string path_;
};

void read_cases(const Key& group, Baseline& baseline) {
  const Baseline::Record record{group.at("verdict").word(parse_answer, "a verdict"),
                                group.text("cause"), group.text("divergence"),
                                group.text("shows_nothing")};
  if (!record.cause.empty() && !baseline.causes.contains(record.cause)) {
    // To take a cause out is a way to have the gate watch for it, so its cases count as right.
    return;
  }
  Baseline::Run& run = baseline.runs[{group.at("implementation").text(), group.at("suite").text()}];
  for (const std::string& id : group.texts("ids")) run.records[id] = record;
}

void read_seen(const Key& item, Baseline& baseline) {
  const Buffer octets = item.at("fingerprints").word(input::decode_base64, "base64");
  if (octets.size() % kFingerprintOctets != 0) item.at("fingerprints").fail("is cut short");
  std::set<std::string> all;
  for (Bytes rest = octets; !rest.empty(); rest = rest.drop(kFingerprintOctets))
    all.insert(all.end(), to_hex(rest.take(kFingerprintOctets)));
  for (const std::string& name : item.texts("implementations"))
    baseline.runs[{name, item.at("suite").text()}].seen = all;
}

Baseline::Note read_note(const Key& item) {
  return {item.text("reason"), item.extras({"id", "implementation", "class", "title", "wrong_cases",
                                            "suites", "reason"})};
}

// What no person reads. Version 2 has these keys beside the causes.
void read_record(const Key& record, Baseline& baseline) {
  for (const Key& item : record.items("claims")) {
    const auto known = baseline.causes.find(item.at("cause").text());
    if (known == baseline.causes.end()) continue;
    const auto own = parse_divergence_id(known->second.implementation, item.text("divergence"));
    if (const auto claim = item.claim(); own && claim)
      known->second.claims.emplace_back(own->class_and_rule(), *claim);
  }
  for (const Key& item : record.items("probes")) {
    FailedProbes& failed = baseline.failed_probes[item.at("implementation").text()];
    for (const Key& each : item.items("failed"))
      failed[each.at("feature").text()] = each.at("count").count();
  }
  for (const Key& group : record.items("cases")) read_cases(group, baseline);
  for (const Key& item : record.items("seen")) read_seen(item, baseline);
  for (const Key& item : record.items("campaigns")) {
    Baseline::Run& run = baseline.runs[{item.at("implementation").text(), item.at("suite").text()}];
    run.cases = item.at("cases").count();
    run.unsupported = item.at("unsupported").count();
    if (!item.has("batches")) continue;
    const std::optional<Batches> batches = parse_batches(item.text("batches"));
    if (!batches) item.at("batches").fail("is damaged");
    run.batches = *batches;
  }
}

std::optional<Json> unpack(std::string_view text) {
  const auto octets = input::decode_base64(text);
  if (!octets) return std::nullopt;
  auto json =
      conformance::decompress(std::string(as_text(*octets))).and_then([](const std::string& plain) {
        return support::parse_json(plain);
      });
  return json ? std::optional(std::move(*json)) : std::nullopt;
}

Baseline from_json(const Key& whole) {
  const std::uint64_t version = whole.at("version").count();
  if (version < 1 || version > 3)
    whole.at("version").fail(fmt::format("is {}, and this Dervish reads 1 to 3", version));
  static_cast<void>(whole.at(version == 1 ? "divergences" : "causes"));
  Baseline baseline{
      .extras = whole.extras({"version", "causes", "notes", "divergences", "cases", "claims",
                              "campaigns", "probes", "seen", "record", "gated"}),
      .form = version == 1 ? Baseline::Form::kVersion1 : Baseline::Form::kCurrent};
  for (const char* list : {"divergences", "notes"}) {
    for (const Key& item : whole.items(list))
      baseline.waiting_notes[item.at("id").text()] = read_note(item);
  }
  for (const Key& item : whole.items("causes")) {
    const auto [place, is_new] = baseline.causes.try_emplace(item.at("id").text());
    Baseline::Note note = read_note(item);
    // A merge of two branches can leave a cause there twice.
    if (const std::string& other = place->second.note.reason; !is_new && other != note.reason)
      note.reason = other + ' ' + note.reason;
    place->second = {
        item.text("implementation"),
        item.has("class") ? item.at("class").word(parse_class, "a class") : Class::kUnexplained,
        item.text("title"), std::move(note), item.texts("suites")};
  }
  if (version == 3) {
    const Key packed = whole.at("record");
    const Json record = packed.word(unpack, "as Dervish wrote it; take it from an earlier commit");
    read_record({record, "record"}, baseline);
  } else {
    read_record(whole, baseline);
  }
  return baseline;
}

std::string list_of(const char* key, const std::vector<std::string>& lines) {
  return fmt::format(",\n\"{}\":[{}{}\n]", key, lines.empty() ? "" : "\n", fmt::join(lines, ",\n"));
}

void add_cases(const Baseline& baseline, Json& json) {
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> seen_alike;
  for (const auto& [key, run] : baseline.runs) {
    const Json head = {{"implementation", key.first}, {"suite", key.second}};
    std::map<Baseline::Record, std::vector<std::string>> alike;
    for (const auto& [id, record] : run.records) alike[record].push_back(id);
    for (const auto& [record, ids] : alike) {
      json["cases"].emplace_back(head).update({{"verdict", to_string(record.answer)},
                                               {"cause", record.cause},
                                               {"divergence", record.divergence},
                                               {"shows_nothing", record.shows_nothing},
                                               {"ids", ids}});
    }
    if (run.cases != 0) {
      json["campaigns"].emplace_back(head).update({{"cases", run.cases},
                                                   {"unsupported", run.unsupported},
                                                   {"batches", write_batches(run.batches)}});
    }
    if (run.seen.empty()) continue;
    const Buffer octets = conformance::build::hex(fmt::format("{}", fmt::join(run.seen, "")));
    seen_alike[{key.second, input::encode_base64(octets)}].push_back(key.first);
  }
  for (const auto& [key, names] : seen_alike)
    json["seen"].push_back(
        {{"suite", key.first}, {"implementations", names}, {"fingerprints", key.second}});
}

std::string packed_record(const Baseline& baseline) {
  Json json = Json::object();
  add_cases(baseline, json);
  for (const auto& [id, known] : baseline.causes) {
    for (const auto& [own, claim] : known.claims) {
      json["claims"]
          .emplace_back(
              Json{{"cause", id}, {"divergence", divergence_id(known.implementation, own)}})
          .update(tests_json(claim));
    }
  }
  for (const auto& [name, features] : baseline.failed_probes) {
    Json failed = Json::array();
    for (const auto& [feature, count] : features)
      failed.push_back({{"feature", feature}, {"count", count}});
    json["probes"].push_back({{"implementation", name}, {"failed", std::move(failed)}});
  }
  return input::encode_base64(
      as_bytes(conformance::compress(support::to_text(json), conformance::Packing::kTight)));
}

// The gravest first.
std::vector<std::string> cause_lines(const Baseline& baseline) {
  std::map<std::string_view, std::size_t> counts;
  for (const auto& [key, run] : baseline.runs) {
    for (const auto& [id, record] : run.records) ++counts[record.cause];
  }
  std::multimap<Class, std::string> ranked;
  for (const auto& [id, known] : baseline.causes) {
    ranked.emplace(known.kind, line_of({{"id", id},
                                        {"class", to_string(known.kind)},
                                        {"title", known.title},
                                        {"wrong_cases", counts[id]},
                                        {"implementation", known.implementation},
                                        {"suites", known.suites},
                                        {"reason", known.note.reason}},
                                       known.note.extras));
  }
  std::vector<std::string> lines;
  for (auto& [kind, line] : ranked) lines.push_back(std::move(line));
  return lines;
}

support::Fallible<Baseline> read_baseline(const std::string& path) {
  auto contents = support::read_file(path);
  if (!contents) return support::failure(contents.error());
  const std::string text = input::decode_text(std::move(*contents));
  if (text.find_first_not_of(" \t\r\n") == std::string::npos) {
    return support::failure(
        path + ": not a baseline: it is empty; remove it, and --update-baseline writes one");
  }
  if (text.find("\n<<<<<<< ") != std::string::npos) {
    return support::failure(path +
                            ": not a baseline: it has a merge conflict; take either side, and run "
                            "with --update-baseline");
  }
  const auto json = support::parse_json(text);
  if (!json) return support::failure(fmt::format("{}: not a baseline: {}", path, json.error()));
  try {
    if (!json->contains("schema_version")) return from_json({*json, ""});
    // A report has all that a baseline needs, and serves as one.
    return read_report(path, Reproducers::kLeave).and_then([&path](const Report& report) {
      Baseline baseline{.form = Baseline::Form::kReport};
      baseline.update(report);
      const std::vector<std::string> obstacles = obstacles_to_recording(report);
      return obstacles.empty()
                 ? support::Fallible<Baseline>(std::move(baseline))
                 : support::failure(fmt::format("{}: this report cannot serve as a baseline: {}",
                                                path, obstacles.front()));
    });
  } catch (const std::invalid_argument& error) {
    return support::failure(fmt::format("{}: not a baseline: {}", path, error.what()));
  }
}

}  // namespace

support::Fallible<Baseline> Baseline::read(const std::string& path) {
  return support::within_memory(path, [&path] { return read_baseline(path); });
}

support::Fallible<void> Baseline::write(const std::string& path) const {
  std::string text = "{\"version\":3,\"gated\":" + line_of(implementations()) + extras +
                     list_of("causes", cause_lines(*this));
  std::vector<std::string> lines;
  for (const auto& [id, note] : waiting_notes)
    lines.push_back(line_of({{"id", id}, {"reason", note.reason}}, note.extras));
  if (!lines.empty()) text += list_of("notes", lines);
  return support::write_file(path, text + ",\n\"record\":\"" + packed_record(*this) + "\"}\n");
}

}  // namespace dervish::differential
