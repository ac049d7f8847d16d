#include "differential/peers/limbo_request.h"

#include <algorithm>
#include <cctype>
#include <set>

#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/suites/limbo_names.h"
#include "differential/peers/protocol.h"

namespace dervish::differential {
namespace {

namespace limbo = conformance::limbo;

bool have_limbo_names(const std::vector<Buffer>& identifiers,
                      std::span<const limbo::NamedOid> names) {
  return std::ranges::all_of(identifiers, [names](const Buffer& identifier) {
    const std::string dotted = der::oid_to_string(identifier);
    return std::ranges::find(names, dotted, &limbo::NamedOid::dotted) != names.end();
  });
}

// Harnesses hand a name to constructors that end the run if it is not of its kind.
bool is_of_its_kind(const path::PeerName& name) {
  if (name.form == x509::NameForm::kIpAddress)
    return x509::parse_ip_address(name.value).has_value();
  return !name.value.empty() &&
         std::ranges::all_of(name.value, [](char c) { return c > 0 && c < 0x7f; });
}

// Parts of two characters or more, joined by "::".
bool is_limbo_id(std::string_view id) {
  const auto is_allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '-' || c == '.';
  };
  for (;;) {
    const std::string_view part = id.substr(0, id.find("::"));
    if (part.size() < 2 || std::isalpha(static_cast<unsigned char>(part[0])) == 0 ||
        !std::ranges::all_of(part, is_allowed)) {
      return false;
    }
    if (part.size() == id.size()) return true;
    id.remove_prefix(part.size() + 2);
  }
}

}  // namespace

std::string beyond_limbo(const conformance::Case& test_case) {
  // The OpenSSL harness counts nanoseconds in 64 bits, and others cannot go below zero.
  constexpr std::int64_t kYear2262 = 9'214'646'400;
  const path::Options& options = test_case.options;
  const auto cannot = [](std::string_view what) {
    return fmt::format("x509-limbo cannot express {}", what);
  };
  if (!test_case.ocsp_responses.empty()) return cannot("OCSP responses");
  if (options.revocation == path::Revocation::kLeaf ||
      (options.revocation == path::Revocation::kChain && !options.use_deltas) ||
      (options.revocation == path::Revocation::kChain && test_case.crls.empty())) {
    return cannot("this revocation setting");
  }
  if (options.peer_names.size() > 1) return cannot("several names that a server has to have");
  if (!std::ranges::all_of(options.peer_names, is_of_its_kind)) return cannot("this peer name");
  if (options.purposes.size() > 1) return cannot("that each of several purposes is required");
  if (!have_limbo_names(options.purposes, limbo::kPurposes)) return cannot("this purpose");
  if (!have_limbo_names(options.signature_algorithms, limbo::kSignatureAlgorithms)) {
    return cannot("these signature algorithms");
  }
  if (options.time && (*options.time < 0 || *options.time >= kYear2262)) {
    return "x509-limbo's harnesses cannot hold a time before 1970 or after 2261";
  }
  return {};
}

std::vector<conformance::Case> limbo_requests(std::span<const conformance::Case* const> batch) {
  std::vector<conformance::Case> requests;
  std::set<std::string> ids;
  for (const conformance::Case* test_case : batch) {
    conformance::Case& request = requests.emplace_back(*test_case);
    // A harness may skip by id, so one that will do is kept.
    for (std::size_t number = requests.size();
         !is_limbo_id(request.id) || !ids.insert(request.id).second; ++number) {
      request.id = fmt::format("dervish::case-{}", number);
    }
    std::erase_if(request.features, [](const std::string& feature) {
      return std::ranges::find(limbo::kFeatures, feature) == limbo::kFeatures.end();
    });
    // With no rule there is no "pedantic" tag to skip by. We tell leniency from error ourselves.
    if (request.expected.rule && !rejects(*request.expected.rule, Strictness::kVerifier)) {
      request.expected.rule.reset();
    }
    if (request.options.revocation == path::Revocation::kOff) request.crls.clear();
    request.options.purposes = purposes_of(request.options);
  }
  return requests;
}

}  // namespace dervish::differential
