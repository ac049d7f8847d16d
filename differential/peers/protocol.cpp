#include "differential/peers/protocol.h"

#include <algorithm>
#include <ctime>

#include <dervish/diagnostics.h>
#include <dervish/x509/oids.h>
#include <fmt/core.h>

#include "conformance/input/base64.h"
#include "conformance/input/text.h"
#include "conformance/suites/limbo_names.h"
#include "support/json.h"
#include "support/names.h"

namespace dervish::differential {
namespace {

namespace limbo = conformance::limbo;
using support::failure;
using support::Json;
using support::text_at;

constexpr std::size_t kLongestNative = 2000;
constexpr int kDeepestJson = 16;
// In the order of Answer.
constexpr std::array<std::string_view, 3> kHarnessResults{"SUCCESS", "FAILURE", "SKIPPED"};

// Anything that is not JSON comes back as a value that is not an object. What is nested more deeply
// than any message is dropped, since copying it would recurse.
Json parse(std::string_view text) {
  // Watching the depth doubles the cost, and few answers have the brackets to get that deep.
  const auto opens = [](char c) { return c == '{' || c == '['; };
  if (std::count_if(text.begin(), text.end(), opens) < kDeepestJson) {
    return Json::parse(text, nullptr, false);
  }
  return Json::parse(
      text, [](int depth, Json::parse_event_t, Json&) { return depth < kDeepestJson; }, false);
}

const Json& at(const Json& json, const char* key) {
  static const Json kAbsent;
  const auto found = json.find(key);
  return found == json.end() ? kAbsent : *found;
}

std::string any_text(const Json& json) {
  return json.is_string() ? json.get<std::string>() : json.is_null() ? "" : json.dump();
}

template <class Encode>
Json list_of(const std::vector<Buffer>& items, Encode encode) {
  Json list = Json::array();
  for (const Buffer& item : items) list.push_back(encode(item));
  return list;
}

Reading read_reading(const Json& json) {
  Reading reading{.parsed = at(json, "parsed") == true};
  if (!reading.parsed) return reading;
  for (const auto& field : json.items()) {
    if (field.key() != "parsed" && !field.value().is_null()) {
      reading.fields[field.key()] = any_text(field.value());
    }
  }
  return reading;
}

}  // namespace

std::vector<Buffer> purposes_of(const path::Options& options) {
  if (options.purposes.empty() && options.profiles.has(Profile::kWebpki)) {
    return {oid::kServerAuth.bytes().copy()};
  }
  return options.purposes;
}

support::Fallible<Implementation> read_greeting(std::string_view line) {
  const Json json = parse(line);
  if (at(json, "protocol").is_null()) {
    return failure(
        fmt::format("its first line, {}, is not a greeting such as "
                    R"({{"protocol":1,"version":"1.0","supports":[]}})",
                    quote(line)));
  }
  if (at(json, "protocol") != kProtocolVersion) {
    return failure(fmt::format("it speaks protocol {}, and this Dervish speaks {}",
                               at(json, "protocol").dump(), kProtocolVersion));
  }
  Implementation implementation{.version = any_text(at(json, "version"))};
  const Json& supports = at(json, "supports");
  if (!supports.is_null() && !supports.is_array()) return failure("\"supports\" is not a list");
  for (const Json& word : supports) implementation.supports.insert(any_text(word));
  for (const auto& setting : at(json, "settings").items()) {
    implementation.settings[setting.key()] = any_text(setting.value());
  }
  return implementation;
}

std::string write_request(std::uint64_t number, const conformance::Case& scenario, bool readings) {
  const path::Options& options = scenario.options;
  const auto base64 = conformance::encode_base64;
  Json request = {
      {"id", number},
      {"time", options.time.value_or(std::time(nullptr))},
      {"profile", to_string(options.profiles.base())},
      {"strictness", to_string(options.strictness)},
      {"revocation", limbo::kRevocations.at(static_cast<std::size_t>(options.revocation))},
      {"use_deltas", options.use_deltas},
      {"names", Json::array()},
      {"key_usage", Json::array()},
      {"purposes", list_of(purposes_of(options), der::oid_to_string)},
      {"max_depth", options.max_chain_depth ? Json(*options.max_chain_depth) : Json()},
      {"signature_algorithms", list_of(options.signature_algorithms, der::oid_to_string)},
      {"initial_policy_set", list_of(options.initial_policy_set, der::oid_to_string)},
      {"initial_explicit_policy", options.initial_explicit_policy},
      {"initial_policy_mapping_inhibit", options.initial_policy_mapping_inhibit},
      {"initial_any_policy_inhibit", options.initial_any_policy_inhibit},
      {"initial_permitted_subtrees", list_of(options.initial_permitted_subtrees, base64)},
      {"initial_excluded_subtrees", list_of(options.initial_excluded_subtrees, base64)},
      {"readings", readings},
  };
  for (const path::PeerName& name : options.peer_names) {
    request["names"].push_back(
        {{"kind", limbo::kPeerKinds.at(limbo::peer_kind(name.form))}, {"value", name.value}});
  }
  for (unsigned bit = 0; bit < limbo::kKeyUsages.size(); ++bit) {
    if ((options.key_usage >> bit & 1U) != 0) request["key_usage"].push_back(bit);
  }
  // The objects are most of the line, and base64 needs none of the JSON writer's escaping.
  std::string line = support::to_text(request);
  line.resize(line.rfind('}'));
  line += fmt::format(R"(,"target":"{}")", base64(scenario.target));
  const auto add = [&](std::string_view key, const std::vector<Buffer>& objects) {
    line += fmt::format(",\"{}\":[", key);
    for (const Buffer& object : objects) {
      line += fmt::format("{}\"{}\"", line.back() == '[' ? "" : ",", base64(object));
    }
    line += ']';
  };
  add("intermediates", scenario.intermediates);
  add("anchors", scenario.anchors);
  add("crls", scenario.crls);
  return line + "}\n";
}

support::Fallible<Verdict> read_response(std::uint64_t number, std::string_view line) {
  const Json json = parse(line);
  if (!json.is_object()) return failure(fmt::format("{} is not a JSON object", quote(line)));
  if (at(json, "id") != number) {
    return failure(fmt::format("{} does not have the request's \"id\", {}", quote(line), number));
  }
  const std::optional<Answer> answer = parse_answer(text_at(json, "verdict"));
  if (!answer || *answer > Answer::kUnsupported) {
    return failure(
        fmt::format("the \"verdict\" of {} is not accept, reject or unsupported", quote(line)));
  }
  Verdict verdict{.answer = *answer,
                  .native = any_text(at(json, "native")).substr(0, kLongestNative)};
  if (*answer == Answer::kReject) {
    const std::string word = text_at(json, "reason");
    const std::optional<Reason> reason = parse_reason(word);
    verdict.reason = reason && *reason != Reason::kNone ? *reason : Reason::kOther;
    // A later version may have more reasons. The word is kept for people.
    if (!reason && !word.empty())
      verdict.native += fmt::format(" (unknown reason {})", quote(word));
  }
  for (const Json& reading : at(json, "readings"))
    verdict.readings.push_back(read_reading(reading));
  return verdict;
}

std::string write_harness_results(const HarnessResults& results) {
  Json list = Json::array();
  for (const auto& [id, verdict] : results.verdicts) {
    // The format has no word for a crash. It did not accept, and it did not judge either.
    const auto index = static_cast<std::size_t>(std::min(verdict.answer, Answer::kUnsupported));
    Json context;
    if (verdict.answer != Answer::kAccept) {
      context = fmt::format(
          "{}: {}", verdict.decided() ? to_string(verdict.reason) : to_string(verdict.answer),
          verdict.native);
    }
    list.push_back(
        {{"id", id}, {"actual_result", kHarnessResults.at(index)}, {"context", context}});
  }
  Json json = {{"version", 1}, {"harness", results.harness}};
  if (results.reads_pkix) json["pkix"] = true;
  json["results"] = std::move(list);
  return support::to_text(json, 1);
}

support::Fallible<HarnessResults> read_harness_results(std::string_view text) {
  const Json json = parse(conformance::decode_text(std::string(text)));
  if (!at(json, "results").is_array() && at(json, "harness").is_null()) {
    return failure(fmt::format("{} is not an x509-limbo result", quote(text)));
  }
  HarnessResults results{text_at(json, "harness"), at(json, "pkix") == true};
  for (const Json& result : at(json, "results")) {
    const std::string word = text_at(result, "actual_result");
    const std::string context = any_text(at(result, "context")).substr(0, kLongestNative);
    Verdict verdict{
        .answer = support::named<Answer>(kHarnessResults, word).value_or(Answer::kCrash),
        .native = context};
    if (verdict.answer == Answer::kCrash) verdict.native = "nonsense: the result " + quote(word);
    if (verdict.answer == Answer::kReject) {
      // Only our own harness is known to start its context with one of our reasons.
      const auto reason = parse_reason(context.substr(0, context.find(':')));
      verdict.reason = results.reads_pkix && reason ? *reason : Reason::kOther;
    }
    results.verdicts.emplace_back(text_at(result, "id"), std::move(verdict));
  }
  return results;
}

}  // namespace dervish::differential
