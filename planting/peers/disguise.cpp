#include "planting/peers/disguise.h"

#include <dervish/x509/oids.h>
#include <simdjson.h>

#include <algorithm>

#include "input/base64.h"
#include "support/json.h"

namespace dervish::planting::peers {
namespace {

using support::Json;

// By its identifiers alone, so that what is malformed in the target is still the library's to
// judge.
bool has_server_auth(Bytes target) {
  const std::string_view text = as_text(target);
  const auto element = [](Bytes id) {
    return std::string{'\6', static_cast<char>(id.size())}.append(as_text(id));
  };
  const std::size_t extension = text.find(element(oid::kExtKeyUsage.bytes()));
  return text.find(element(oid::kServerAuth.bytes()), extension) != std::string_view::npos;
}

}  // namespace

std::string answer_vaguely(const std::string& request, const Answerer& worker) {
  std::string line = worker(request);
  if (Json::parse(line).at("verdict") != "reject") return line;
  return as_rejection(line, "other", "certificate verification failed");
}

std::string answer_needily(const std::string& request, const Answerer& worker) {
  thread_local simdjson::dom::parser parser;
  const simdjson::dom::element asked = parser.parse(request);
  bool has_host = false;
  for (const simdjson::dom::element name : simdjson::dom::array(asked["names"])) {
    has_host = has_host || name["kind"].get_string().value() == "DNS";
  }
  if (!has_host) {
    return Json{{"id", asked["id"].get_uint64().value()},
                {"verdict", "unsupported"},
                {"native", "it needs a host name"}}
        .dump();
  }
  const bool is_server =
      has_server_auth(input::decode_base64(asked["target"].get_string()).value());
  std::string line = worker(request);
  if (is_server) return line;
  if (Json::parse(line).at("verdict") != "accept") return line;
  return as_rejection(line, "extended-key-usage", "the target is not for TLS servers");
}

}  // namespace dervish::planting::peers
