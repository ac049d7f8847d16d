#include "path/session.h"

#include <dervish/x509/oids.h>

#include <chrono>

namespace dervish::path {
namespace {

std::int64_t current_time() {
  using std::chrono::seconds;
  return std::chrono::floor<seconds>(std::chrono::system_clock::now()).time_since_epoch().count();
}

x509::IssuerKey inheriting_key(const CertificateObject& heir, const CertificateObject& source,
                               const crypto::Verifier& verifier) {
  x509::PublicKey key = heir.key;
  key.dsa = source.key.dsa;
  return {key, verifier};
}

}  // namespace

void Objections::add(const Object& object, Rule rule, Bytes where, std::string detail) {
  add(object, Fault{rule, where, std::move(detail)});
}

void Objections::add(const Object& object, Fault fault) {
  gravity.add(fault.rule);
  faults.push_back({&object, std::move(fault)});
}

void Objections::add(const Object& examined_object) {
  if (std::find(examined.begin(), examined.end(), &examined_object) != examined.end()) return;
  examined.push_back(&examined_object);
  gravity.add(examined_object.gravity());
}

void Objections::add(const Objections& other) {
  for (const Object* object : other.examined) add(*object);
  // Signers' paths nest, so with repeats the list could double at each level.
  for (const Placed& placed : other.faults) {
    if (std::none_of(faults.begin(), faults.end(), [&](const Placed& own) {
          return own.object == placed.object && own.fault.rule == placed.fault.rule &&
                 own.fault.where.data() == placed.fault.where.data();
        })) {
      add(*placed.object, placed.fault);
    }
  }
}

Session::Session(const Options& given_options, const crypto::Verifier& given_verifier,
                 const Pool<CertificateObject>& given_anchors,
                 std::span<const Bytes> given_intermediates, std::span<const Bytes> given_crls,
                 std::span<const Bytes> given_responses)
    : options(given_options),
      verifier(given_verifier),
      now(options.time ? *options.time : current_time()),
      anchors(given_anchors),
      intermediates(given_intermediates, Role::kIntermediate, &CertificateObject::subject, options,
                    verifier),
      crls(given_crls, Role::kCrl, &CrlObject::issuer, options),
      responses(given_responses, Role::kOcspResponse, &OcspObject::issuer, options),
      left(options.limits) {
  if (!responses.empty()) index_responses();
  // Breadth first, down from the anchors.
  std::multimap<std::string_view, const CertificateObject*> by_issuer;
  std::vector<std::string_view> reached;
  for (const CertificateObject* object : intermediates.intact()) {
    by_issuer.emplace(object->issuer, object);
    if (!anchors.named(object->issuer).empty() && distances_.emplace(object->issuer, 0).second) {
      reached.emplace_back(object->issuer);
    }
  }
  for (std::size_t i = 0; i < reached.size(); ++i) {
    const std::size_t next = distances_[reached[i]] + 1;
    for (auto [it, end] = by_issuer.equal_range(reached[i]); it != end; ++it) {
      const std::string& subject = it->second->subject;
      if (distances_.emplace(subject, next).second) reached.emplace_back(subject);
    }
  }
}

void Session::index_responses() {
  unsearchable.assign(responses.broken().begin(), responses.broken().end());
  for (OcspObject* object : responses.intact()) {
    const x509::OcspResponse& response = object->response;
    // What follows a response may be another.
    const bool has_more =
        der::Reader(object->input, nullptr).element(der::kInner).whole() != object->input;
    if (has_more || (!response.tbs && (response.type || response.is_successful()))) {
      unsearchable.push_back(object);
    } else if (response.responses.empty()) {
      answerless.push_back(object);
    }
    for (const x509::SingleResponse& single : response.responses)
      answers.emplace(single.cert_id.serial_number.minimal(),
                      Answer{object, single.element.whole()});
  }
  for (CertificateObject* object : intermediates.intact()) {
    if (object->certificate.lists_purpose(oid::kOcspSigning)) responders.push_back(object);
  }
}

std::optional<std::size_t> Session::distance(std::string_view issuer) const {
  const auto found = distances_.find(issuer);
  if (found == distances_.end()) return std::nullopt;
  return found->second;
}

bool Session::step(std::size_t count) {
  if (!exhausted && left.search_steps < count) exhausted = Rule::kLimitSearchSteps;
  if (exhausted) return false;
  left.search_steps -= count;
  return true;
}

void Session::examine(Object& object, Objections& objections) const {
  object.examine(options, verifier);
  objections.add(object);
}

std::size_t parameter_source(Chain chain) {
  std::size_t source = 0;
  while (chain[source]->key.inherits_parameters() && source + 1 < chain.size() &&
         chain[source + 1]->key.type == crypto::KeyType::kDsa) {
    ++source;
  }
  return source;
}

x509::SignatureCheck Session::check_signature(Object& object, Chain issuers) {
  CertificateObject& issuer = *issuers.front();
  const CertificateObject& source = *issuers[parameter_source(issuers)];
  const Bytes key_info = issuer.certificate.key_info.element.whole();
  const Bytes parameters = source.certificate.key_info.algorithm.parameters.whole();
  for (const Object::Checked& earlier : object.checked) {
    if (earlier.key_info == key_info && earlier.parameters == parameters) return earlier.result;
  }
  if (left.signature_checks == 0) {
    exhausted = exhausted.value_or(Rule::kLimitSignatureChecks);
    return x509::SignatureCheck::kInvalid;
  }
  --left.signature_checks;
  const Bytes message = object.parsed().tbs.whole();
  const x509::SignatureCheck result =
      &source == &issuer
          ? issuer.issuer_key.check(object.signature, message)
          : inheriting_key(issuer, source, verifier).check(object.signature, message);
  object.checked.push_back({key_info, parameters, result});
  return result;
}

std::string quoted_name(const x509::Name& name) { return quote(to_string(name)); }

}  // namespace dervish::path
