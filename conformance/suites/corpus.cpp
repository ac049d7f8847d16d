#include "conformance/suites/corpus.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <fmt/format.h>

#include "conformance/builder/objects.h"
#include "conformance/builtin/suite.h"
#include "conformance/mutation/signing.h"
#include "conformance/suites/limbo.h"
#include "conformance/suites/load.h"
#include "input/paths.h"
#include "support/files.h"

namespace dervish::conformance::mutation {
namespace {

constexpr std::size_t kLongestChain = 6;
// Beyond the keys that rekey() gives to a chain.
constexpr unsigned kMadeUpLeaf = 20;

std::string form_of(const x509::Name& name) {
  return comparison_form(name, x509::NameMatching::kRfc4518);
}

bool is_self_issued(const x509::Certificate& certificate) {
  return form_of(certificate.subject) == form_of(certificate.issuer);
}

void valid_around(build::Certificate& certificate, std::int64_t time) {
  certificate.not_before = build::moment(time - build::kDay);
  certificate.not_after = build::moment(time + 365 * build::kDay);
}

class Assembler {
 public:
  Assembler(const std::vector<Buffer>& certificates, const std::vector<Buffer>& crls) {
    Diagnostics ignored;
    for (const Bytes encoded : std::set<Bytes>(certificates.begin(), certificates.end())) {
      const x509::Certificate certificate = x509::decode_certificate(encoded, ignored);
      if (!certificate.intact) continue;
      by_subject_.emplace(form_of(certificate.subject), certificate);
      if (!is_self_issued(certificate)) issuers_.insert(form_of(certificate.issuer));
    }
    for (const Buffer& encoded : crls) {
      const x509::Crl crl = x509::decode_crl(encoded, ignored);
      if (crl.intact) crls_.emplace(form_of(crl.issuer), crl);
    }
  }

  [[nodiscard]] std::vector<Case> cases() const {
    std::vector<Case> all;
    for (const auto& [subject, certificate] : by_subject_) {
      if (!issuers_.contains(subject)) all.push_back(to_case(chain_from(certificate)));
    }
    return all;
  }

 private:
  using Chain = std::vector<const x509::Certificate*>;

  // By name and key identifier, and to a root where there is the choice.
  [[nodiscard]] const x509::Certificate* issuer_of(const x509::Certificate& child) const {
    const x509::Certificate* best = nullptr;
    const auto [first, last] = by_subject_.equal_range(form_of(child.issuer));
    for (auto each = first; each != last; ++each) {
      const auto& wanted = child.authority_key_identifier;
      const auto& offered = each->second.subject_key_identifier;
      const bool other_key = wanted && wanted->key_identifier && offered &&
                             wanted->key_identifier.content() != offered->content();
      if (!other_key && (best == nullptr || is_self_issued(each->second))) best = &each->second;
    }
    return best;
  }

  [[nodiscard]] Chain chain_from(const x509::Certificate& target) const {
    Chain chain{&target};
    while (chain.size() < kLongestChain && !is_self_issued(*chain.back())) {
      const x509::Certificate* issuer = issuer_of(*chain.back());
      if (issuer == nullptr || std::count(chain.begin(), chain.end(), issuer) != 0) break;
      chain.push_back(issuer);
    }
    return chain;
  }

  [[nodiscard]] Case to_case(const Chain& chain) const {
    const x509::Certificate& top = *chain.back();
    const bool rooted = is_self_issued(top);
    Case made{.target = chain.front()->encoded.copy()};
    made.id = "corpus::sha256-" + to_hex(Bytes(crypto::sha256(made.target)).take(8));
    made.options.strictness = Strictness::kVerifier;
    std::int64_t time = chain.front()->not_before.seconds;
    bool all_have_crls = true;
    for (const x509::Certificate* certificate : chain) {
      time = std::max(time, certificate->not_before.seconds);
      if (rooted && certificate == &top) {
        made.anchors.push_back(top.encoded.copy());
        break;
      }
      if (certificate != chain.front()) made.intermediates.push_back(certificate->encoded.copy());
      const auto crl = crls_.find(form_of(certificate->issuer));
      all_have_crls = all_have_crls && crl != crls_.end();
      if (!all_have_crls) continue;
      made.crls.push_back(crl->second.encoded.copy());
      time = std::max(time, crl->second.this_update.seconds);
    }
    if (!made.crls.empty()) {
      made.options.revocation = all_have_crls ? path::Revocation::kChain : path::Revocation::kLeaf;
    }
    made.options.time = ++time;
    made = rekey(made);
    if (!rooted) made.anchors.push_back(made_up_anchor(top, time));
    if (rooted && chain.size() == 1 && top.is_ca()) made.target = made_up_leaf(made.target, time);
    return made;
  }

  // rekey() has had kStranger sign whatever the missing issuer did.
  static Buffer made_up_anchor(const x509::Certificate& child, std::int64_t time) {
    auto anchor = build::Certificate::authority({}, kStranger.index);
    anchor.subject = child.issuer.whole().copy();
    if (const auto& wanted = child.authority_key_identifier; wanted && wanted->key_identifier) {
      anchor.extensions.set(build::subject_key_id(wanted->key_identifier.content()));
      anchor.extensions.set(build::authority_key_id(wanted->key_identifier.content()));
    }
    valid_around(anchor, time);
    return anchor.encode(anchor);
  }

  static Buffer made_up_leaf(Bytes anchor, std::int64_t time) {
    Diagnostics ignored;
    const x509::Certificate issuer = x509::decode_certificate(anchor, ignored);
    auto leaf = build::Certificate::end_entity("Test Leaf", kMadeUpLeaf);
    leaf.issuer = issuer.subject.whole().copy();
    leaf.signer = key_of(anchor);
    if (const auto& key_id = issuer.subject_key_identifier) {
      leaf.extensions.set(build::authority_key_id(key_id->content()));
    }
    valid_around(leaf, time);
    return leaf.encode(leaf);
  }

  std::multimap<std::string, x509::Certificate> by_subject_;
  std::set<std::string> issuers_;
  std::map<std::string, x509::Crl> crls_;
};

bool is_suite(std::string_view name) {
  return name.ends_with(".json") || name.ends_with(".xz") || name.ends_with(".json.gz");
}

}  // namespace

std::vector<Case> assemble(const std::vector<Buffer>& certificates,
                           const std::vector<Buffer>& crls) {
  return Assembler(certificates, crls).cases();
}

support::Fallible<std::vector<Case>> read_corpus(const std::string& path,
                                                 std::vector<std::string>& warnings) {
  const bool folder = support::is_directory(path);
  if (!folder && is_suite(path)) {
    return load_suite(path, {}, &warnings).map([](Suite suite) { return std::move(suite.cases); });
  }
  std::vector<Buffer> certificates;
  std::vector<Buffer> crls;
  std::set<std::string> suites;
  std::vector<std::string> errors;
  input::read_paths({path}, [&](const input::InputFile& file) {
    if (file.name != path && is_suite(file.name)) {
      // Opening a pipe would wait for a writer.
      std::error_code ignored;
      if (!std::filesystem::is_other(file.name, ignored)) suites.insert(file.name);
      return;
    }
    for (const input::InputObject& object : file.objects) {
      if (object.kind == input::ObjectKind::kCertificate) certificates.push_back(object.der.copy());
      if (object.kind == input::ObjectKind::kCrl) crls.push_back(object.der.copy());
    }
    if (std::ranges::count(file.objects, input::ObjectKind::kOcspResponse,
                           &input::InputObject::kind) != 0)
      errors.push_back(file.name +
                       ": an OCSP response is a seed only as part of a case in a suite");
    // A folder may hold nothing but suites.
    if (folder && file.name == path) return;
    for (const std::string& error : file.errors) errors.push_back(file.name + ": " + error);
  });
  std::vector<Case> cases = assemble(certificates, crls);
  for (const std::string& file : suites) {
    auto suite = load_suite(file, {}, &warnings);
    if (!suite) errors.push_back(suite.error());
    if (suite) cases.insert(cases.end(), suite->cases.begin(), suite->cases.end());
  }
  if (cases.empty()) {
    return support::failure(errors.empty() ? path + ": no certificate or suite is there"
                                           : errors.front());
  }
  warnings.insert(warnings.end(), errors.begin(), errors.end());
  return cases;
}

Seeds standard_seeds(std::vector<Case> pkits) {
  Seeds seeds;
  std::vector<Case> builtin = builtin_examples();
  // The peers are held to RFC 5280. What other profiles add would only be listed as their leniency.
  std::erase_if(builtin, [](const Case& each) {
    const ProfileSet profiles = each.options.profiles;
    return profiles != Profile::kRfc5280 && profiles != Profile::kRfc5280Updated;
  });
  seeds.add(std::move(builtin), Seeds::Keys::kKeep, 5);
  seeds.add(std::move(pkits), Seeds::Keys::kReplace, 1);
  return seeds;
}

std::string fingerprint(const Seeds& seeds) {
  Buffer hash;
  for (const Case* test_case : seeds.as_given()) {
    append(hash, as_bytes(test_case->id));
    for (const path::Source each : test_case->sources()) append(hash, test_case->object(each));
    // What our own seeds ask and expect follows from their ids. A user may edit either.
    if (test_case->from_corpus) {
      Case unmarked = *test_case;
      unmarked.from_corpus = false;
      append(hash, as_bytes(write_limbo({&unmarked, 1})));
    }
    hash = Bytes(crypto::sha256(hash)).copy();
  }
  return to_hex(Bytes(hash).take(8));
}

}  // namespace dervish::conformance::mutation
