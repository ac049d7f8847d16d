#include <algorithm>
#include <memory>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <dervish/der/time.h>
#include <dervish/path/validate.h>
#include <dervish/x509/oids.h>

#include "cli/objects.h"
#include "cli/verify_inputs.h"
#include "cli/verify_options.h"
#include "printing/finding_json.h"
#include "printing/words.h"

namespace dervish::cli {
namespace {

using printing::counted;
using Json = nlohmann::ordered_json;
using path::Role;
using support::Colour;
using support::Fallible;

struct VerifySettings {
  VerifyFiles files;
  std::string format = "text";
  VerifyOptions options;
};

// The verdict on the first target that is rejected, or else on the first of all.
struct Verdict {
  const VerifyInputs& inputs;
  const path::Options& options;
  std::size_t target = 0;
  path::Outcome outcome{};
  bool verifier_accepts = true;

  [[nodiscard]] VerifyInputs::Place at(path::Source source) const {
    return inputs.of(source.role).at(source.role == Role::kTarget ? target : source.index);
  }
  [[nodiscard]] bool target_is_anchor() const {
    const Bytes der = at({Role::kTarget}).der();
    return std::ranges::count(inputs.of(Role::kAnchor), der, &VerifyInputs::Place::der) != 0;
  }
  [[nodiscard]] std::size_t statuses_unknown() const {
    return static_cast<std::size_t>(std::ranges::count_if(outcome.path, [&](path::Source source) {
      return source.role != Role::kAnchor && std::ranges::count(outcome.status_known, source) == 0;
    }));
  }
};

std::vector<std::string> notes_on_target(const Verdict& verdict) {
  std::vector<std::string> notes;
  const bool is_ca = verdict.inputs.targets_are_cas();
  if (verdict.target_is_anchor()) {
    notes.emplace_back(
        is_ca ? "The target is the trust anchor itself, a CA: no leaf certificate was verified."
              : "The target is the trust anchor itself.");
  } else if (is_ca) {
    notes.emplace_back("The target is a CA: its file has no leaf certificate.");
  }
  if (const std::size_t more = verdict.inputs.of(Role::kTarget).size() - 1; more != 0) {
    notes.push_back(fmt::format(
        "Its file has {} to verify. {}", counted(more, "more certificate"),
        verdict.outcome.accepted ? "All are accepted." : "This is the first that is rejected."));
  }
  return notes;
}

std::string revocation_words(const Verdict& verdict) {
  const std::size_t known = verdict.outcome.status_known.size();
  if (known == 0)
    return verdict.outcome.reason == Reason::kRevocationUnknown ? "not settled" : "not checked";
  if (verdict.statuses_unknown() == 0) return "checked";
  return fmt::format("checked for {} of {} certificates", known,
                     known + verdict.statuses_unknown());
}

std::string policy_list(const std::vector<Bytes>& policies) {
  std::string list;
  for (const Bytes policy : policies) list += (list.empty() ? "" : ", ") + oid::describe(policy);
  return list.empty() ? "none" : list;
}

// Each object of the path with its findings, and then the CRLs, responses and signers that have
// findings.
void print_attempt(const path::Attempt& attempt, const Verdict& verdict,
                   const support::Palette& palette) {
  std::vector<path::Source> sources = attempt.path;
  for (const path::PathFinding& finding : attempt.findings) {
    if (std::ranges::find(sources, finding.source) == sources.end())
      sources.push_back(finding.source);
  }
  for (std::size_t step = 0; step < sources.size(); ++step) {
    const VerifyInputs::Place place = verdict.at(sources[step]);
    fmt::print("  {:<12}  {}\n",
               step < attempt.path.size() ? to_string(sources[step].role) : "consulted",
               heading(*place.file, place.index));
    for (const path::PathFinding& finding : attempt.findings) {
      if (finding.source == sources[step])
        print_finding(finding, "      ", palette, finding.rejects);
    }
  }
}

// A chain file often holds the root too, and the path through that copy tells nothing new.
bool repeats_anchor(const path::Attempt& attempt, const Verdict& verdict) {
  const std::vector<path::Source>& path = attempt.path;
  return path.size() > 2 &&
         verdict.at(path.back()).der() == verdict.at(path[path.size() - 2]).der();
}

void print_verdict(const Verdict& verdict) {
  constexpr std::size_t kMostCandidates = 20;
  const auto palette = support::Palette::for_stream(stdout);
  const path::Outcome& outcome = verdict.outcome;
  fmt::print(
      "{} at {} ({}, {}, revocation {})\n",
      outcome.accepted
          ? palette.paint(Colour::kGreen, "accepted")
          : palette.paint(Colour::kRed, fmt::format("rejected ({})", to_string(outcome.reason))),
      der::format_time(verdict.options.time.value()), to_string(verdict.options.profiles.base()),
      to_string(verdict.options.strictness), revocation_words(verdict));
  for (const std::string& note : notes_on_target(verdict)) {
    fmt::print("{} {}\n", palette.paint(Colour::kYellow, "note:"), note);
  }
  std::vector<path::Attempt> others = outcome.other_attempts;
  std::erase_if(others, [&](const path::Attempt& each) { return repeats_anchor(each, verdict); });
  const bool several = !outcome.accepted && !others.empty();
  fmt::print("\n{}\n", several ? "candidate 1, the closest" : "path");
  print_attempt(outcome, verdict, palette);
  for (std::size_t i = 0; several && i < others.size(); ++i) {
    if (i + 1 == kMostCandidates) {
      fmt::print("\n--format json lists {} more\n", others.size() - i);
      break;
    }
    fmt::print("\ncandidate {}\n", i + 2);
    print_attempt(others[i], verdict, palette);
  }
  if (outcome.accepted) {
    fmt::print("\npolicies: {}\n", policy_list(outcome.policies.user_constrained));
    if (outcome.policies.authority_constrained != outcome.policies.user_constrained) {
      fmt::print("policies before --policy: {}\n",
                 policy_list(outcome.policies.authority_constrained));
    }
  } else if (verdict.verifier_accepts) {
    fmt::print("\nWith --strictness verifier this would have passed.\n");
  }
}

Json attempt_json(const path::Attempt& attempt, const Verdict& verdict) {
  const auto object = [&verdict](path::Source source) {
    Json identity = identify(*verdict.at(source).file, verdict.at(source).index);
    identity["role"] = to_string(source.role);
    return identity;
  };
  Json json = {{"path", Json::array()}, {"findings", Json::array()}};
  for (const path::Source source : attempt.path) {
    json["path"].emplace_back(object(source))["revocation_checked"] =
        std::ranges::count(attempt.status_known, source) != 0;
  }
  for (const path::PathFinding& finding : attempt.findings) {
    Json& item = json["findings"].emplace_back(static_cast<const Finding&>(finding));
    item["rejects"] = finding.rejects;
    item["object"] = object(finding.source);
  }
  return json;
}

// What the verdict rests on, beside the path's own rules.
Json checks_json(const Verdict& verdict) {
  const path::Options& options = verdict.options;
  Json json = {{"profiles", Json::array()},
               {"strictness", to_string(options.strictness)},
               {"revocation", kRevocationNames.at(static_cast<std::size_t>(options.revocation))},
               {"revocation_checked", verdict.statuses_unknown() == 0},
               {"names", Json::array()},
               {"purposes", Json::array()},
               {"targets", verdict.inputs.of(Role::kTarget).size()}};
  for (const Profile profile : kProfiles) {
    if (options.profiles.has(profile)) json["profiles"].push_back(to_string(profile));
  }
  for (const path::PeerName& name : options.peer_names) json["names"].push_back(name.value);
  for (const Buffer& purpose : options.purposes)
    json["purposes"].push_back(der::oid_to_string(purpose));
  return json;
}

void print_verdict_as_json(const Verdict& verdict) {
  const path::Outcome& outcome = verdict.outcome;
  Json json = {{"verdict", outcome.accepted ? "accept" : "reject"},
               {"reason", outcome.accepted ? Json() : Json(to_string(outcome.reason))},
               {"time", der::format_time(verdict.options.time.value())},
               {"verifier_accepts", verdict.verifier_accepts},
               {"target_is_ca", verdict.inputs.targets_are_cas()},
               {"target_is_anchor", verdict.target_is_anchor()},
               {"notes", notes_on_target(verdict)}};
  json.update(checks_json(verdict));
  json.update(attempt_json(outcome, verdict));
  json["policies"] = json["other_candidates"] = Json::array();
  for (const Bytes policy : outcome.policies.user_constrained) {
    if (outcome.accepted) json["policies"].push_back(der::oid_to_string(policy));
  }
  for (const path::Attempt& attempt : outcome.other_attempts) {
    json["other_candidates"].push_back(attempt_json(attempt, verdict));
  }
  print_json(json);
}

Verdict judge(const VerifyInputs& inputs, const path::Options& options) {
  path::Inputs given{{},
                     inputs.bytes(Role::kAnchor),
                     inputs.bytes(Role::kIntermediate),
                     inputs.bytes(Role::kCrl),
                     inputs.bytes(Role::kOcspResponse)};
  path::Options lenient = options;
  lenient.strictness = Strictness::kVerifier;
  Verdict verdict{inputs, options};
  const std::vector<Bytes> targets = inputs.bytes(Role::kTarget);
  for (std::size_t i = 0; i < targets.size() && verdict.verifier_accepts; ++i) {
    given.target = targets[i];
    path::Outcome outcome = path::validate(given, options);
    verdict.verifier_accepts =
        outcome.accepted || (lenient != options && path::validate(given, lenient).accepted);
    if (i == 0 || (verdict.outcome.accepted && !outcome.accepted)) {
      verdict.target = i;
      verdict.outcome = std::move(outcome);
    }
  }
  return verdict;
}

Exit run(const VerifySettings& settings) {
  const Fallible<path::Options> options =
      settings.options.parse(!settings.files.crls.empty(), !settings.files.ocsp_responses.empty());
  if (!options) return complain(options.error());
  std::vector<Buffer> purposes = options->purposes;
  if (purposes.empty() && options->profiles.has(Profile::kWebpki))
    purposes.push_back(oid::kServerAuth.bytes().copy());
  VerifyInputs inputs;
  if (const Fallible<void> loaded = inputs.load(settings.files, purposes); !loaded) {
    return loaded.error().empty() ? Exit::kUsage : complain(loaded.error());
  }
  for (const Role role : {Role::kCrl, Role::kOcspResponse}) {
    if (options->revocation != path::Revocation::kOff || inputs.of(role).empty()) continue;
    complain(counted(inputs.of(role).size(), printing::noun_of(object_type(role))) +
             " not consulted: --revocation is off");
  }
  if (options->ocsp_nonce && inputs.of(Role::kOcspResponse).empty())
    return complain("--ocsp-nonce: no OCSP response is given");
  const Verdict verdict = judge(inputs, *options);
  (settings.format == "json" ? print_verdict_as_json : print_verdict)(verdict);
  return verdict.outcome.accepted ? Exit::kClean : Exit::kFindings;
}

}  // namespace

Command verify_command() {
  auto settings = std::make_shared<VerifySettings>();
  std::vector<Argument> arguments = {
      {"--anchor",
       &settings->files.anchors,
       "Trusted certificates: a file or a directory",
       {.value_name = "FILE", .required = true}},
      {"--untrusted", &settings->files.untrusted, "Intermediates and CRL signers", {"FILE"}},
      {"--crl", &settings->files.crls, "CRLs, which have to cover the whole path", {"FILE"}},
      {"--ocsp",
       &settings->files.ocsp_responses,
       "OCSP responses, which have to cover the target",
       {"FILE"}},
      format_argument(&settings->format),
      {"TARGET",
       &settings->files.target,
       "The certificate, or a chain; every leaf in the file is verified",
       {.required = true}}};
  for (Argument& argument : settings->options.arguments()) arguments.push_back(std::move(argument));
  return {.name = "verify",
          .summary = "Build and validate a path, or say why each candidate failed",
          .footer =
              "Options that name a file, name, policy, subtree or use may be repeated.\n"
              "A SUBTREE is dns:example.com, email:example.com, uri:.example.com,\n"
              "ip:10.0.0.0/8, dn:C=US,O=Example or der:HEX.\n\n"
              "Example:\n"
              "  dervish verify --anchor root.pem --name example.com chain.pem",
          .arguments = std::move(arguments),
          .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
