#include "planting/exam/request.h"

#include <dervish/crypto/verifier.h>
#include <simdjson.h>

#include <algorithm>

#include "conformance/suites/limbo_names.h"
#include "differential/own/remembering_verifier.h"
#include "differential/peers/protocol.h"
#include "input/base64.h"

namespace dervish::planting::exam {
namespace {

namespace limbo = conformance::limbo;
using JsonValue = simdjson::dom::element;

template <class T>
T known(std::optional<T> value) {
  if (!value) throw std::runtime_error("a request has a value that the protocol does not allow");
  return *std::move(value);
}

std::size_t index_of(std::span<const std::string_view> words, std::string_view word) {
  const auto index = static_cast<std::size_t>(std::ranges::find(words, word) - words.begin());
  return known(index < words.size() ? std::optional(index) : std::nullopt);
}

std::vector<Buffer> decode_all(simdjson::dom::array list, auto decode) {
  std::vector<Buffer> all;
  for (const JsonValue item : list) all.push_back(known(decode(item.get_string())));
  return all;
}

path::Options read_options(JsonValue json) {
  path::Options options = conformance::plain_options();
  options.profiles = known(parse_profile(json["profile"]));
  options.strictness = known(parse_strictness(json["strictness"]));
  options.time = json["time"].get_int64().value();
  options.revocation =
      static_cast<path::Revocation>(index_of(limbo::kRevocations, json["revocation"]));
  for (const auto& [key, field] : limbo::kSwitches) {
    if (json[key].is_bool()) options.*field = json[key].get_bool();
  }
  for (const auto& [key, field] : limbo::kSubtrees) {
    options.*field = decode_all(json[key], input::decode_base64);
  }
  options.initial_policy_set = decode_all(json["initial_policy_set"], der::oid_from_string);
  options.purposes = decode_all(json["purposes"], der::oid_from_string);
  options.signature_algorithms = decode_all(json["signature_algorithms"], der::oid_from_string);
  if (!json["max_depth"].is_null())
    options.max_chain_depth = json["max_depth"].get_uint64().value();
  for (const JsonValue bit : simdjson::dom::array(json["key_usage"])) {
    options.key_usage |= 1U << bit.get_uint64().value() % limbo::kKeyUsages.size();
  }
  for (const JsonValue name : simdjson::dom::array(json["names"])) {
    options.peer_names.push_back({limbo::kPeerForms.at(index_of(limbo::kPeerKinds, name["kind"])),
                                  std::string(name["value"].get_string().value())});
  }
  return options;
}

void add_response(Request& request, Bytes encoded, Diagnostics& log) {
  const path::Source source{path::Role::kOcspResponse, request.responses.size()};
  const x509::OcspResponse response = x509::decode_ocsp_response(encoded, log);
  request.responses.push_back({.source = source, .response = response});
  for (const x509::SingleResponse& answer : response.responses) {
    request.answers.push_back({.source = source, .answer = answer});
    if (answer.cert_id.serial_number == request.target().serial_number)
      request.target_answers.push_back(request.answers.back());
  }
  for (const x509::IncludedCertificate& each : response.certs) {
    request.included.push_back({source, x509::decode_certificate(each.whole(), log)});
    if (names_as_responder(response, request.included.back().certificate))
      request.responders.push_back(request.included.back());
  }
}

}  // namespace

bool names_as_responder(const x509::OcspResponse& response, const x509::Certificate& certificate) {
  if (response.responder_name)
    return response.responder_name.whole() == certificate.subject.whole();
  return response.responder_key_hash.content() ==
         Bytes(crypto::digest(crypto::Hash::kSha1, certificate.key_info.key.octets()));
}

Request::Request(std::string_view line) {
  thread_local simdjson::dom::parser parser;
  const JsonValue json = parser.parse(line.data(), line.size());
  given.target = known(input::decode_base64(json["target"]));
  given.intermediates = decode_all(json["intermediates"], input::decode_base64);
  given.anchors = decode_all(json["anchors"], input::decode_base64);
  given.crls = decode_all(json["crls"], input::decode_base64);
  given.options = read_options(json);
  if (json["ocsp_responses"].is_array()) {
    given.ocsp_responses = decode_all(json["ocsp_responses"], input::decode_base64);
    given.options.ocsp_max_age = json["ocsp_max_age"].get_uint64();
    if (json["ocsp_nonce"].is_string())
      given.options.ocsp_nonce = known(input::decode_base64(json["ocsp_nonce"]));
  }
  time = known(given.options.time);

  path::Outcome outcome =
      path::validate(given.inputs(), given.options, differential::remembering_verifier());
  faults = std::move(outcome.findings);
  std::erase_if(faults, [](const path::PathFinding& finding) { return !finding.rejects; });

  // A target that is trusted directly, or cannot be read, is still the start of the path.
  outcome.path.resize(std::max<std::size_t>(outcome.path.size(), 1));
  outcome.path.front() = {path::Role::kTarget};
  Diagnostics log;
  path.reserve(outcome.path.size());
  for (const path::Source source : outcome.path) {
    path.push_back({source, x509::decode_certificate(given.object(source), log)});
  }
  if (given.options.revocation == path::Revocation::kOff) return;
  for (const Buffer& crl : given.crls) {
    crls.push_back({.source = {path::Role::kCrl, crls.size()}, .crl = x509::decode_crl(crl, log)});
  }
  for (const Buffer& response : given.ocsp_responses) add_response(*this, response, log);
}

Request::Request(const conformance::Case& test_case)
    : Request(differential::write_request(0, test_case, false)) {}

}  // namespace dervish::planting::exam
