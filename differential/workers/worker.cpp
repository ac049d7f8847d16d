#include "differential/workers/worker.h"

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <limits>

#include <simdjson.h>

#include "differential/protocol/json_line.h"
#include "differential/workers/edges.h"
#include "differential/workers/places.h"
#include "input/base64.h"

namespace dervish::worker {
namespace {

using differential::JsonLine;
using Value = simdjson::dom::element;

std::string text(Value value) { return std::string(value.get_string().value()); }

Buffer object(Value value) { return input::decode_base64(value.get_string()).value(); }

template <class Read>
auto list_of(simdjson::dom::array list, Read read) {
  std::vector<std::invoke_result_t<Read, Value>> all;
  for (const Value item : list) all.push_back(read(item));
  return all;
}

Request read_request(Value json) {
  const auto name = [](Value each) { return Name{text(each["kind"]), text(each["value"])}; };
  const auto bit = [](Value each) { return static_cast<unsigned>(each.get_uint64().value()); };
  Request request{
      .target = object(json["target"]),
      .intermediates = list_of(json["intermediates"], object),
      .anchors = list_of(json["anchors"], object),
      .crls = list_of(json["crls"], object),
      .time = json["time"].get_int64(),
      .strict = text(json["strictness"]) == "strict",
      .revocation = text(json["revocation"]),
      .use_deltas = json["use_deltas"].get_bool(),
      .names = list_of(json["names"], name),
      .key_usage = list_of(json["key_usage"], bit),
      .purposes = list_of(json["purposes"], text),
      .initial_policy_set = list_of(json["initial_policy_set"], text),
      .initial_explicit_policy = json["initial_explicit_policy"].get_bool(),
      .initial_policy_mapping_inhibit = json["initial_policy_mapping_inhibit"].get_bool(),
      .initial_any_policy_inhibit = json["initial_any_policy_inhibit"].get_bool(),
      .readings = json["readings"].get_bool()};
  if (const Value depth = json["max_depth"]; !depth.is_null()) {
    request.max_depth = static_cast<int>(
        std::min<std::uint64_t>(depth.get_uint64(), std::numeric_limits<short>::max()));
  }
  if (simdjson::dom::array responses; json["ocsp_responses"].get(responses) == simdjson::SUCCESS) {
    request.ocsp_responses = list_of(responses, object);
    request.ocsp_max_age = json["ocsp_max_age"].get_uint64();
    if (Value nonce; json["ocsp_nonce"].get(nonce) == simdjson::SUCCESS)
      request.ocsp_nonce = object(nonce);
  }
  return request;
}

void write_fields(JsonLine& line, const std::map<std::string, std::string>& fields) {
  for (const auto& [key, value] : fields) line.key(key).value(value);
}

std::string write_greeting(const Greeting& greeting) {
  JsonLine line;
  line.key("protocol").number(1).key("version").value(greeting.version);
  line.key("supports").list(greeting.supports, [&](const std::string& word) { line.value(word); });
  line.key("settings").object([&] { write_fields(line, greeting.settings); });
  return std::move(line).finish();
}

void write_response(JsonLine& line, const Response& response) {
  line.key("verdict").value(response.verdict);
  if (!response.reason.empty()) line.key("reason").value(response.reason);
  if (!response.native.empty()) line.key("native").value(response.native);
  if (!response.readings.empty()) {
    line.key("readings").list(response.readings, [&](const Reading& reading) {
      line.object([&] {
        if (reading) write_fields(line, *reading);
        line.key("parsed").value(reading.has_value());
      });
    });
  }
}

void write_edges(JsonLine& line, const std::vector<Edge>& edges) {
  line.key("edges").list(edges, [&line](const Edge& edge) { line.number(edge.number); });
  line.key("hits").list(edges, [&line](const Edge& edge) { line.number(edge.hits); });
}

void write_places(JsonLine& line) {
  std::vector<SourceFunction> functions;
  try {
    functions = locate(instrumented_modules());
  } catch (const std::runtime_error& error) {
    line.key("no_functions").value(error.what());
    return;
  }
  const auto number = [&line](std::uint32_t each) { line.number(each); };
  line.key("functions").list(functions, [&](const SourceFunction& function) {
    line.object([&] {
      line.key("file").value(function.file).key("name").value(function.name);
      line.key("places").list(function.places, number);
      line.key("lines").list(function.lines, number);
    });
  });
}

// An adapter makes rejections of the exceptions that its library documents. It throws a
// std::runtime_error when it is in trouble itself.
Response answer(const Request& request) try {
  return verify(request);
} catch (const std::runtime_error& error) {
  std::cerr << "the adapter cannot go on: " << error.what() << "\n";
  std::_Exit(2);
} catch (const std::logic_error& error) {
  return {"error", "", std::string("logic_error: ") + error.what()};
}

bool asks_for(Value json, std::string_view key) {
  bool wanted = false;
  return json[key].get(wanted) == simdjson::SUCCESS && wanted;
}

std::string answer_request(Value json) {
  const Request request = read_request(json);
  JsonLine line;
  line.key("id").number(json["id"].get_uint64().value());
  if (!asks_for(json, "edges")) {
    write_response(line, answer(request));
    return std::move(line).finish();
  }
  Response response;
  const auto edges = trace([&] { response = answer(request); });
  write_response(line, response);
  if (edges) write_edges(line, *edges);
  if (edges && asks_for(json, "functions")) write_places(line);
  return std::move(line).finish();
}

void serve() {
  simdjson::dom::parser parser;
  for (std::string line; std::getline(std::cin, line);) {
    // Answers that waited in a buffer would be lost in a crash, and the wrong case blamed for it.
    std::cout << answer_request(parser.parse(line)) << std::flush;
  }
}

}  // namespace
}  // namespace dervish::worker

int main() {
  std::ios::sync_with_stdio(false);
  const char* trouble = "the library does not start: ";
  try {
    std::cout << dervish::worker::write_greeting(dervish::worker::greet()) << std::flush;
    trouble = "not a request of Dervish's worker protocol: ";
    dervish::worker::serve();
  } catch (const std::exception& error) {
    std::cerr << trouble << error.what() << "\n";
    return 2;
  }
}
