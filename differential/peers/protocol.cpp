#include "differential/peers/protocol.h"

#include <ctime>
#include <limits>

#include <dervish/diagnostics.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>
#include <simdjson.h>

#include "conformance/suites/limbo_names.h"
#include "differential/protocol/json_line.h"
#include "input/base64.h"

namespace dervish::differential {
namespace {

namespace limbo = conformance::limbo;
using support::failure;
// A value, or its absence. Asking it for what it does not have gives an absence too.
using Field = simdjson::simdjson_result<simdjson::dom::element>;

// It is valid until this thread parses another line.
Field parse_line(std::string_view line) {
  thread_local simdjson::dom::parser parser;
  constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";
  if (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
  return parser.parse(line.data(), line.size());
}

bool is_absent(const Field& field) { return field.error() != simdjson::SUCCESS || field.is_null(); }

template <class T>
bool holds(const Field& field, T wanted) {
  T value{};
  return field.get(value) == simdjson::SUCCESS && value == wanted;
}

// A string's text, or else the JSON of whatever is there.
std::string any_text(const Field& field) {
  if (is_absent(field)) return {};
  return field.is_string() ? std::string(field.get_string().value()) : simdjson::minify(field);
}

// Those that are not null, as text.
std::vector<std::pair<std::string, std::string>> members_of(const Field& field,
                                                            std::string_view except = {}) {
  std::vector<std::pair<std::string, std::string>> all;
  if (!field.is_object()) return all;
  const simdjson::dom::object members = field.get_object();
  all.reserve(members.size());
  for (const simdjson::dom::key_value_pair member : members) {
    if (member.value.is_null() || member.key == except) continue;
    all.emplace_back(member.key, any_text(simdjson::dom::element(member.value)));
  }
  return all;
}

template <class Visit>
void for_each_item(const Field& field, Visit visit) {
  if (!field.is_array()) return;
  const simdjson::dom::array items = field.get_array();
  for (const simdjson::dom::element item : items) visit(Field(simdjson::dom::element(item)));
}

Reading read_reading(const Field& json) {
  return holds(json["parsed"], true) ? Reading{true, members_of(json, "parsed")} : Reading();
}

// False unless it is absent, or a list of whole numbers that fit.
template <class Number>
bool read_numbers(const Field& field, std::vector<Number>& numbers) {
  if (!field.is_array()) return is_absent(field);
  const simdjson::dom::array items = field.get_array();
  numbers.reserve(items.size());
  for (const simdjson::dom::element item : items) {
    std::uint64_t number = 0;
    if (item.get(number) != simdjson::SUCCESS || number > std::numeric_limits<Number>::max())
      return false;
    numbers.push_back(static_cast<Number>(number));
  }
  return true;
}

support::Fallible<Edges> read_edges(const Field& json) {
  std::vector<std::uint64_t> numbers;
  std::vector<std::uint32_t> hits;
  if (!read_numbers(json["edges"], numbers))
    return failure(R"("edges" is not a list of whole numbers)");
  if (!read_numbers(json["hits"], hits) || (!hits.empty() && hits.size() != numbers.size()))
    return failure(R"("hits" does not have a whole number for each of the "edges")");
  Edges edges(numbers.size());
  for (std::size_t index = 0; index < edges.size(); ++index)
    edges[index] = {numbers[index], hits.empty() ? 1 : hits[index]};
  return edges;
}

}  // namespace

std::vector<Buffer> purposes_of(const path::Options& options) {
  if (options.purposes.empty() && options.profiles.has(Profile::kWebpki)) {
    return {oid::kServerAuth.bytes().copy()};
  }
  return options.purposes;
}

bool asks_for_crls(const conformance::Case& test_case) {
  return test_case.options.revocation != path::Revocation::kOff &&
         (!test_case.crls.empty() || test_case.ocsp_responses.empty());
}

support::Fallible<Implementation> read_greeting(std::string_view line) {
  const Field json = parse_line(line);
  if (is_absent(json["protocol"])) {
    return failure(
        fmt::format("its first line, {}, is not a greeting such as "
                    R"({{"protocol":1,"version":"1.0","supports":[]}})",
                    quote(line)));
  }
  if (!holds<double>(json["protocol"], kProtocolVersion)) {
    return failure(fmt::format("it speaks protocol {}, and this Dervish speaks {}",
                               simdjson::minify(json["protocol"]), kProtocolVersion));
  }
  const Field supports = json["supports"];
  if (!is_absent(supports) && !supports.is_array()) return failure("\"supports\" is not a list");
  const auto settings = members_of(json["settings"]);
  Implementation implementation{.version = any_text(json["version"]),
                                .settings = {settings.begin(), settings.end()}};
  for_each_item(supports,
                [&](const Field& word) { implementation.supports.insert(any_text(word)); });
  const Field validates = json["validates"];
  if (!is_absent(validates) && !validates.is_bool())
    return failure("\"validates\" is not true or false");
  implementation.validates = !holds(validates, false);
  if (!implementation.validates) implementation.supports.emplace(capability::kReadings);
  return implementation;
}

std::string write_request(std::uint64_t number, const conformance::Case& test_case, bool readings,
                          Tracing tracing) {
  const path::Options& options = test_case.options;
  JsonLine line;
  const auto base64 = [&line](Bytes der) { line.unescaped(input::encode_base64(der)); };
  const auto dotted = [&line](Bytes id) { line.value(der::oid_to_string(id)); };
  line.key("id").number(number);
  line.key("time").number(options.time.value_or(std::time(nullptr)));
  line.key("profile").value(to_string(options.profiles.base()));
  line.key("strictness").value(to_string(options.strictness));
  line.key("revocation")
      .value(limbo::kRevocations.at(static_cast<std::size_t>(options.revocation)));
  line.key("use_deltas").value(options.use_deltas);
  line.key("names").list(options.peer_names, [&line](const path::PeerName& name) {
    line.object([&] {
      line.key("kind").value(limbo::kPeerKinds.at(limbo::peer_kind(name.form)));
      line.key("value").value(name.value);
    });
  });
  line.key("key_usage").list(std::array{0U, 1U, 2U, 3U, 4U, 5U, 6U, 7U, 8U}, [&](unsigned bit) {
    if ((options.key_usage >> bit & 1U) != 0) line.number(bit);
  });
  line.key("purposes").list(purposes_of(options), dotted);
  line.key("max_depth")
      .raw(options.max_chain_depth ? std::to_string(*options.max_chain_depth) : "null");
  line.key("signature_algorithms").list(options.signature_algorithms, dotted);
  line.key("initial_policy_set").list(options.initial_policy_set, dotted);
  line.key("initial_explicit_policy").value(options.initial_explicit_policy);
  line.key("initial_policy_mapping_inhibit").value(options.initial_policy_mapping_inhibit);
  line.key("initial_any_policy_inhibit").value(options.initial_any_policy_inhibit);
  line.key("initial_permitted_subtrees").list(options.initial_permitted_subtrees, base64);
  line.key("initial_excluded_subtrees").list(options.initial_excluded_subtrees, base64);
  line.key("readings").value(readings);
  if (tracing >= Tracing::kEdges) line.key("edges").value(true);
  if (tracing >= Tracing::kFunctions) line.key("functions").value(true);
  line.key("target").unescaped(input::encode_base64(test_case.target));
  line.key("intermediates").list(test_case.intermediates, base64);
  line.key("anchors").list(test_case.anchors, base64);
  line.key("crls").list(test_case.crls, base64);
  if (!test_case.ocsp_responses.empty()) {
    line.key("ocsp_responses").list(test_case.ocsp_responses, base64);
    line.key("ocsp_max_age").raw(std::to_string(options.ocsp_max_age));
    if (options.ocsp_nonce)
      line.key("ocsp_nonce").unescaped(input::encode_base64(*options.ocsp_nonce));
  }
  return std::move(line).finish();
}

support::Fallible<Verdict> read_response(std::uint64_t number, std::string_view line, Edges* edges,
                                         const conformance::Case* asked) {
  const Field json = parse_line(line);
  if (json.error() == simdjson::NUMBER_ERROR) {
    return failure(fmt::format("{} has a number that is malformed or past 64 bits", quote(line)));
  }
  if (!json.is_object()) return failure(fmt::format("{} is not a JSON object", quote(line)));
  // Some languages have only one type of number, and write 7 as 7.0.
  if (!holds(json["id"], static_cast<double>(number))) {
    return failure(fmt::format("{} does not have the request's \"id\", {}", quote(line), number));
  }
  std::vector<Reading> readings;
  for_each_item(json["readings"],
                [&](const Field& each) { readings.push_back(read_reading(each)); });
  std::optional<Answer> answer = parse_answer(any_text(json["verdict"]));
  const bool is_by_readings = asked != nullptr && asked->parses_only && answer != Answer::kError &&
                              answer != Answer::kUnsupported;
  if (is_by_readings && readings.size() != asked->sources().size()) {
    return failure(fmt::format(
        "{} does not have one of \"readings\" for the target, and one for each CRL", quote(line)));
  }
  if (is_by_readings) answer = readings.back().parsed ? Answer::kAccept : Answer::kReject;
  if (!answer || *answer > Answer::kError) {
    return failure(fmt::format("the \"verdict\" of {} is not accept, reject, error or unsupported",
                               quote(line)));
  }
  Verdict verdict{.answer = *answer,
                  .native = any_text(json["native"]).substr(0, Verdict::kLongestNative),
                  .readings = std::move(readings)};
  if (*answer == Answer::kReject && is_by_readings) {
    verdict.reason = Reason::kMalformed;
  } else if (*answer == Answer::kReject) {
    const std::string word = any_text(json["reason"]);
    const std::optional<Reason> reason = parse_reason(word);
    verdict.reason = reason && *reason != Reason::kNone ? *reason : Reason::kOther;
    // A later version may have more reasons. The word is kept for people.
    if (!reason && !word.empty())
      verdict.native += fmt::format(" (unknown reason {})", quote(word));
  }

  if (edges == nullptr) return verdict;
  auto reached = read_edges(json);
  if (!reached) return failure(reached.error());
  *edges = std::move(*reached);
  return verdict;
}

support::Fallible<SourceMap> read_source_map(std::string_view line) {
  const Field json = parse_line(line);
  if (is_absent(json["edges"])) {
    return failure(
        "its answer has no \"edges\". Build the library with -fsanitize-coverage, as "
        "docs/coverage.md shows");
  }
  SourceMap map;
  bool sound = is_absent(json["functions"]) || json["functions"].is_array();
  for_each_item(json["functions"], [&](const Field& each) {
    SourceFunction& function =
        map.functions.emplace_back(SourceFunction{any_text(each["file"]), any_text(each["name"])});
    sound = sound && read_numbers(each["places"], function.places) &&
            read_numbers(each["lines"], function.lines) && !function.file.empty() &&
            !function.places.empty() && function.places.size() == function.lines.size();
  });
  if (!sound) {
    return failure(
        R"(each of its "functions" needs a "file", "places", and as many "lines" as places)");
  }
  if (map.functions.empty()) {
    map.why_none = any_text(json["no_functions"]).substr(0, Verdict::kLongestNative);
    if (map.why_none.empty()) map.why_none = "its answer has no \"functions\"";
  }
  return map;
}

}  // namespace dervish::differential
