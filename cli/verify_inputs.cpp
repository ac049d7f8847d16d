#include "cli/verify_inputs.h"

#include <algorithm>

#include <fmt/format.h>

#include <dervish/x509/certificate.h>

#include "cli/objects.h"
#include "input/chain.h"
#include "input/text.h"
#include "input/trust.h"
#include "printing/words.h"
#include "support/files.h"

namespace dervish::cli {
namespace {

using input::InputFile;
using input::ObjectKind;
using path::Role;
using support::failure;
using support::Fallible;

constexpr std::size_t kMostTargets = 100;

bool is_intact_certificate(Bytes der) {
  Diagnostics log;
  return x509::decode_certificate(der, log).intact;
}

// A CRL or a response is one wherever it is found.
Role role_of(const input::InputObject& object, Role given_as) {
  if (object.kind == ObjectKind::kCrl) return Role::kCrl;
  if (object.kind == ObjectKind::kOcspResponse) return Role::kOcspResponse;
  return is_certificate(given_as) ? given_as : Role::kIntermediate;
}

// Whatever in the file could be a revocation that would go unseen.
bool complain_of_doubts(const InputFile& file, Role role) {
  bool sound = true;
  const auto doubt = [&](const std::string& name, const std::string& what) {
    complain(fmt::format("{}: {}", input::escape_controls(name), what));
    sound = false;
  };
  const std::string_view noun = printing::noun_of(object_type(role));
  if (!is_certificate(role) && !file.unopened.empty()) {
    doubt(file.name, fmt::format("{} cannot be used as {} {}; take it out", file.unopened.front(),
                                 role == Role::kCrl ? "a" : "an", noun));
  } else if (!is_certificate(role) && file.objects.empty() && file.errors.empty()) {
    // A download that failed leaves such a file beside the older CRLs.
    doubt(file.name, fmt::format("is among the {}s, but is none; take it out", noun));
  } else if (!file.may_revoke.empty() && file.errors.empty()) {
    doubt(file.name,
          file.may_revoke.front() + " could hold a revocation, and cannot be used; take it out");
  }
  for (std::size_t index = 0; role != Role::kTarget && index < file.objects.size(); ++index) {
    const input::InputObject& object = file.objects[index];
    if (object.kind == ObjectKind::kUnknown ||
        (!is_certificate(role) && object.kind == ObjectKind::kCertificate &&
         !is_intact_certificate(object.der))) {
      doubt(file.name_of(index),
            fmt::format("is too damaged to tell whether it is a certificate or {}",
                        role == Role::kOcspResponse ? "an OCSP response" : "a CRL"));
    }
  }
  return sound;
}

}  // namespace

std::vector<Bytes> VerifyInputs::bytes(Role role) const {
  std::vector<Bytes> all;
  for (const Place& place : of(role)) all.push_back(place.der());
  return all;
}

// A certificate with no other role may serve as an issuer.
void VerifyInputs::add(const InputFile& file, Role role, std::span<const Buffer> purposes) {
  const auto put = [&](Role as, std::size_t index) {
    places_.at(static_cast<std::size_t>(as)).push_back({&file, index});
  };
  input::Targets targets;
  if (role == Role::kTarget) {
    targets = find_targets(file);
    targets_are_cas_ |= targets.are_cas;
    for (const std::size_t index : targets.indexes) put(Role::kTarget, index);
  }
  for (std::size_t index = 0; index < file.objects.size(); ++index) {
    const input::InputObject& object = file.objects[index];
    if (const Role own = role_of(object, role); !is_certificate(own)) {
      put(own, index);
    } else if (role != Role::kAnchor) {
      // One of several targets may be needed for another: as the signer of a CRL, say.
      if (targets.indexes.size() != 1 || index != targets.indexes[0])
        put(Role::kIntermediate, index);
    } else if (input::allow_purposes(object.trust_settings, purposes)) {
      put(Role::kAnchor, index);
    } else {
      complain(heading(file, index) + ": not used, as its trust settings rule out this use");
      distrusted_.insert(object.der);
    }
  }
}

bool VerifyInputs::read(const std::string& path, Role role, std::span<const Buffer> purposes) {
  bool sound = true;
  bool has_wanted = role == Role::kTarget || role == Role::kIntermediate;
  const bool readable = read_inputs({path}, [&](const InputFile& file) {
    sound &= complain_of_doubts(file, role);
    has_wanted |= std::ranges::any_of(file.objects, [role](const input::InputObject& object) {
      return role_of(object, role) == role;
    });
    add(files_.emplace_back(file), role, purposes);
  });
  if (readable && sound && !has_wanted) {
    const char* flag = role == Role::kAnchor ? "--anchor" : role == Role::kCrl ? "--crl" : "--ocsp";
    complain(
        fmt::format("{}: there is no {} in {}", flag, printing::noun_of(object_type(role)), path));
  }
  return readable && sound && has_wanted;
}

Fallible<void> VerifyInputs::check_targets(const std::string& path) const {
  const std::vector<Place>& targets = of(Role::kTarget);
  if (targets.empty())
    return failure(path +
                   ": holds no certificate; CRLs go after --crl, and OCSP responses after --ocsp");
  const InputFile& file = *targets.front().file;
  if (targets.back().file != &file) return failure(path + ": the target has to be one file");
  if (targets.size() > kMostTargets) {
    return failure(fmt::format("{}: has {} certificates to verify, and the limit is {}", file.name,
                               targets.size(), kMostTargets));
  }
  if (std::ranges::any_of(targets,
                          [this](const Place& each) { return distrusted_.contains(each.der()); }))
    return failure(path + ": the target's own trust settings rule out this use");
  if (targets_are_cas_ && support::is_directory(path))
    return failure(
        path + ": the only certificates that can be read are CAs'; to verify one, name its file");
  // A leaf that is damaged, sealed or missing must not pass as its CA.
  if (!targets_are_cas_ || (file.unopened.empty() && !file.is_document)) return {};
  return failure(fmt::format(
      "{}: the only certificates that can be read are CAs', and the one to verify may be {}\n"
      "Extract it, and give it in a file of its own.",
      file.name, file.unopened.empty() ? "missing" : "in " + file.unopened.front()));
}

Fallible<void> VerifyInputs::load(const VerifyFiles& files, std::span<const Buffer> purposes) {
  bool usable = true;
  for (const std::string& path : files.crls) usable &= read(path, Role::kCrl, purposes);
  for (const std::string& path : files.ocsp_responses)
    usable &= read(path, Role::kOcspResponse, purposes);
  usable &= read(files.target, Role::kTarget, purposes);
  for (const std::string& path : files.anchors) usable &= read(path, Role::kAnchor, purposes);
  for (const std::string& path : files.untrusted)
    usable &= read(path, Role::kIntermediate, purposes);
  // Another copy of a distrusted certificate is no better.
  for (const Role role : {Role::kIntermediate, Role::kAnchor}) {
    std::erase_if(places_.at(static_cast<std::size_t>(role)),
                  [this](const Place& place) { return distrusted_.contains(place.der()); });
  }
  return usable ? check_targets(files.target) : failure("");
}

}  // namespace dervish::cli
