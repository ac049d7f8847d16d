#include "differential/workers/worker.h"

#include <algorithm>
#include <iostream>
#include <limits>

#include "conformance/input/base64.h"
#include "support/json.h"

namespace dervish::worker {
namespace {

using support::Json;

Buffer object(const Json& text) {
  return conformance::decode_base64(text.get_ref<const std::string&>()).value();
}

std::vector<Buffer> objects(const Json& list) {
  std::vector<Buffer> all;
  for (const Json& text : list) all.push_back(object(text));
  return all;
}

Request read_request(const Json& json) {
  Request request{.target = object(json.at("target")),
                  .intermediates = objects(json.at("intermediates")),
                  .anchors = objects(json.at("anchors")),
                  .crls = objects(json.at("crls")),
                  .time = json.at("time"),
                  .strict = json.at("strictness") == "strict",
                  .revocation = json.at("revocation"),
                  .use_deltas = json.at("use_deltas"),
                  .initial_explicit_policy = json.at("initial_explicit_policy"),
                  .initial_policy_mapping_inhibit = json.at("initial_policy_mapping_inhibit"),
                  .initial_any_policy_inhibit = json.at("initial_any_policy_inhibit"),
                  .readings = json.at("readings")};
  for (const Json& name : json.at("names"))
    request.names.push_back({name.at("kind"), name.at("value")});
  json.at("key_usage").get_to(request.key_usage);
  json.at("purposes").get_to(request.purposes);
  json.at("initial_policy_set").get_to(request.initial_policy_set);
  if (const Json& depth = json.at("max_depth"); !depth.is_null()) {
    request.max_depth = static_cast<int>(
        std::min<std::uint64_t>(depth.get<std::uint64_t>(), std::numeric_limits<short>::max()));
  }
  return request;
}

Json write_response(const Json& id, const Response& response) {
  Json json = {{"id", id}, {"verdict", response.verdict}};
  if (!response.reason.empty()) json["reason"] = response.reason;
  if (!response.native.empty()) json["native"] = response.native;
  for (const Reading& reading : response.readings) {
    Json fields = reading ? Json(*reading) : Json::object();
    fields["parsed"] = reading.has_value();
    json["readings"].push_back(std::move(fields));
  }
  return json;
}

void say(const Json& message) { std::cout << support::to_text(message) << std::flush; }

void serve() {
  const Greeting greeting = greet();
  say({{"protocol", 1},
       {"version", greeting.version},
       {"supports", greeting.supports},
       {"settings", greeting.settings}});
  for (std::string line; std::getline(std::cin, line);) {
    const Json request = Json::parse(line);
    say(write_response(request.at("id"), verify(read_request(request))));
  }
}

}  // namespace
}  // namespace dervish::worker

int main() {
  std::ios::sync_with_stdio(false);
  try {
    dervish::worker::serve();
  } catch (const std::exception& error) {
    std::cerr << "not a request of Dervish's worker protocol: " << error.what() << "\n";
    return 2;
  }
}
