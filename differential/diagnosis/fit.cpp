#include "differential/diagnosis/fit.h"

#include <algorithm>
#include <set>

#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>

#include "conformance/mutation/signing.h"
#include "differential/claims/editor.h"
#include "differential/peers/protocol.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using x509::NameForm;
using Edit = std::function<void(Case&)>;
namespace build = conformance::build;

constexpr std::size_t kMostHosts = 8;

Edit set_extension(path::Source source, const build::Extension& extension) {
  return [source, extension](Case& made) {
    const Case old = made;
    const Editor editor(old);
    const auto object = std::ranges::find(editor.sources, source) - editor.sources.begin();
    made = editor.with_extension(static_cast<std::size_t>(object), extension);
    made.expected = old.expected;
  };
}

std::set<std::pair<Rule, path::Role>> faults_of(const path::Outcome& outcome) {
  std::set<std::pair<Rule, path::Role>> all;
  for (const path::PathFinding& finding : outcome.findings) {
    if (finding.kind != Kind::kAdvice) all.emplace(finding.rule, finding.source.role);
  }
  return all;
}

bool tests_the_same(const Look& a, const Look& b) {
  return a.own().accepted == b.own().accepted && faults_of(a.own()) == faults_of(b.own());
}

// One complete CRL for each issuer is how a suite says that nobody is revoked.
bool has_only_plain_crls(const Look& look) {
  const std::vector<HeldCrl>& crls = look.objects().crls;
  return !crls.empty() && std::ranges::none_of(crls, [&crls](const HeldCrl& crl) {
    const auto rival = [&crl](const HeldCrl& other) {
      return &other != &crl && same_name(other.issuer, crl.issuer);
    };
    return crl.is_delta() || crl.issuing_distribution_point.present() ||
           std::ranges::any_of(crls, rival);
  });
}

// The builder's vectors have CRLs only in order to test them, and say all that is to be found.
bool may_lose_crls(const Look& look) {
  return !look.test_case.expected.findings && look.test_case.ocsp_responses.empty() &&
         has_only_plain_crls(look);
}

class Fitting {
 public:
  explicit Fitting(SharedLook start) : look(std::move(start)) {}

  // Takes the first of the edits that changes nothing in what the case tests.
  bool apply(const std::vector<Edit>& edits) {
    return std::ranges::any_of(edits, [this](const Edit& edit) {
      Case made = look->test_case;
      edit(made);
      if (made == look->test_case) return false;
      SharedLook next = look_at(std::move(made));
      if (!tests_the_same(*look, *next)) return false;
      look = std::move(next);
      return true;
    });
  }

  bool give_alt_name(bool has_to_be_host) {
    const auto& own = target().subject_alt_name;
    if (own.present() && (!has_to_be_host || !hosts().empty())) return true;
    if (own.unreadable() || !make_editable()) return false;
    std::vector<Edit> edits;
    const auto& names = target().subject_alt_name;
    for (const std::string& host : likely_hosts()) {
      const Buffer added = build::join({names ? names->content() : Bytes(), build::dns_name(host)});
      edits.push_back(set_extension({}, build::subject_alt_name({added}).critical(names.critical)));
    }
    return apply(edits);
  }

  bool ask_for_host() {
    const auto is_host = [](const path::PeerName& name) { return name.form == NameForm::kDnsName; };
    if (std::ranges::any_of(look->test_case.options.peer_names, is_host)) return true;
    // Where Dervish cannot read the names, a more tolerant library may find the builder's.
    std::vector<std::string> candidates =
        give_alt_name(true) ? hosts() : std::vector<std::string>();
    candidates.emplace_back("leaf.example.com");
    std::vector<Edit> edits;
    edits.reserve(candidates.size());
    for (const std::string& host : candidates) {
      edits.emplace_back([host](Case& made) {
        made.options.peer_names.push_back({NameForm::kDnsName, host});
      });
    }
    return apply(edits);
  }

  bool give_usage(std::size_t position) {
    if (look->objects().path[position].lists_purpose(oid::kServerAuth)) return true;
    if (!make_editable()) return false;
    const HeldCertificate& holder = look->objects().path.at(position);
    const auto& own = holder.extended_key_usage;
    if (own.unreadable()) return false;
    const Buffer purposes =
        build::sequence({own ? own->content() : Bytes(), build::object_id(oid::kServerAuth)});
    return apply({set_extension(
        holder.source, build::extension(oid::kExtKeyUsage, purposes).critical(own.critical))});
  }

  bool give_usage_to_issuers() {
    bool all = true;
    for (std::size_t position = 1; position < look->objects().path.size(); ++position) {
      if (look->objects().path[position].source.role == path::Role::kIntermediate)
        all = give_usage(position) && all;
    }
    return all;
  }

  bool ask_for_purpose() {
    return !purposes_of(look->test_case.options).empty() ||
           apply({[](Case& made) { made.options.purposes = {oid::kServerAuth.bytes().copy()}; }});
  }

  SharedLook look;

 private:
  [[nodiscard]] const HeldCertificate& target() const { return look->objects().path.front(); }

  // New keys would take away what a case about an algorithm tests.
  bool make_editable() {
    if (!conformance::mutation::has_foreign_issuer(look->test_case)) return true;
    const auto is_rare = [](const HeldCertificate& each) {
      const Bytes id = each.signature_algorithm.algorithm.content();
      return each.source.role != path::Role::kAnchor && id != oid::kSha256WithRsa &&
             id != oid::kEcdsaWithSha256;
    };
    return std::ranges::none_of(look->objects().path, is_rare) &&
           apply({[](Case& made) { made = conformance::mutation::rekey(made); }});
  }

  // Names that would match the target's.
  [[nodiscard]] std::vector<std::string> hosts() const {
    std::vector<std::string> all;
    for (const x509::GeneralName& name : target().subject_alt_name.value_or(x509::GeneralNames())) {
      if (name.form() != NameForm::kDnsName || all.size() == kMostHosts) continue;
      const std::string_view text = name.text();
      std::string host =
          text.starts_with("*.") ? "a" + std::string(text.substr(1)) : std::string(text);
      if (x509::is_host_name(host)) all.push_back(std::move(host));
    }
    return all;
  }

  // Names that the path's constraints may allow.
  [[nodiscard]] std::vector<std::string> likely_hosts() const {
    std::vector<std::string> all{"leaf.example.com", "www.unrelated.test"};
    for (const HeldCertificate& each : look->objects().path) {
      for (const x509::GeneralSubtree& subtree :
           each.name_constraints.value_or(x509::NameConstraints()).permitted) {
        if (subtree.base.form() != NameForm::kDnsName || all.size() == kMostHosts) continue;
        all.push_back((subtree.base.text().starts_with('.') ? "a" : "a.") +
                      std::string(subtree.base.text()));
      }
    }
    return all;
  }
};

}  // namespace

Fitted fit(const SharedLook& look, Needs needs, const Implementation& library) {
  if (look->test_case.parses_only) return {look};
  Fitting fitting(look);
  if (asks_for_crls(look->test_case) && !library.can(capability::kCrls)) {
    const bool freed = may_lose_crls(*look) && fitting.apply({[](Case& made) {
      made.crls.clear();
      made.options.revocation = path::Revocation::kOff;
    }});
    // It will not be sent.
    if (!freed) return {look};
  }
  Needs unmet;
  if (needs[kAltName]) unmet[kAltName] = !fitting.give_alt_name(false);
  if (needs[kHostName]) unmet[kHostName] = !fitting.ask_for_host();
  if (needs[kUsageInTarget]) unmet[kUsageInTarget] = !fitting.give_usage(0);
  if (needs[kUsageInIssuers]) unmet[kUsageInIssuers] = !fitting.give_usage_to_issuers();
  if (needs[kPurpose]) unmet[kPurpose] = !fitting.ask_for_purpose();
  return {std::move(fitting.look), unmet};
}

}  // namespace dervish::differential
