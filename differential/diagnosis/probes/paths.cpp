// The checks of RFC 5280 6.1 that every path meets, the shapes of paths, and algorithms.
#include <fmt/format.h>

#include "differential/diagnosis/probes/table.h"

namespace dervish::differential::probes {
namespace {

using namespace x509::key_usage;

constexpr std::array<std::string_view, 2> kRoles{"target", "intermediate"};
constexpr std::array<std::string_view, 2> kRoleWords{"the target", "an intermediate"};

// A chain no longer than the position needs, so that nothing else is in the way.
Certificate& certificate_at(Chain& chain, std::size_t position) {
  chain.set_intermediates(position);
  return chain.at(position);
}

void spoil_signature(Certificate& certificate) {
  certificate.edit_signature = [](Der& value) { value.at(value.size() - 2) ^= 1; };
}

void add_signatures(Table& table) {
  table.foundation(std::string(kPathFeature), "whether a path to an anchor was found at all",
                   "issuer", owed("6.1"), kPathNoIssuer);
  table.probe({std::string(kPathFeature)}, [](Chain& chain, bool broken) {
    chain.set_intermediates(0);
    if (broken) chain.leaf.issued_by(Certificate::authority("Nobody", 9));
  });
  table.row("signature", "signatures", "signatureValue", owed("6.1.3"), kPathSignatureInvalid);
  for (std::size_t position = 0; position < 2; ++position) {
    const std::string id = fmt::format("signature.{}", kRoles.at(position));
    table.part(id, fmt::format("the signature of {}", kRoleWords.at(position)));
    table.probe({id}, [position](Chain& chain, bool broken) {
      Certificate& certificate = certificate_at(chain, position);
      if (broken) spoil_signature(certificate);
    });
  }
  table.row("chaining", "issuer names", "issuer", owed("6.1.3"), kPathNoIssuer);
  table.probe({"chaining"}, [](Chain& chain, bool broken) {
    if (broken) chain.leaf.issuer = named("Nobody");
  });
  table.row("name-matching", "names that match only after string preparation", "issuer",
            owed("7.1"), kPathIssuerEncodingDiffers);
  for (const Der& spelling : {utf8("TEST CA 1"), utf8(" Test  CA 1")}) {
    table.accepts("name-matching", [&](Chain& chain) {
      chain.leaf.issuer = test_name({rdn(oid::kCommonName, spelling)});
    });
  }
}

// Only a library that goes by another time fails both.
void add_time(Table& table) {
  constexpr std::int64_t kYear = 365 * kDay;
  constexpr std::int64_t kLongAgo = kNow - 20 * kYear;
  const auto lasting = [](Chain& chain, std::int64_t from, std::int64_t to) {
    chain.set_intermediates(0);
    chain.leaf.not_before = chain.anchor.not_before = moment(from);
    chain.leaf.not_after = chain.anchor.not_after = moment(to);
  };
  const std::string id(kTimeFeature);
  table.foundation(id, "the time at which it is asked to validate", "time", owed("6.1.1"),
                   kPathExpired);
  table.accepts(id, [&](Chain& chain) {
    lasting(chain, kLongAgo - kYear, kLongAgo + kYear);
    chain.options.time = kLongAgo;
  });
  table.probe({id}, [&](Chain& chain, bool broken) {
    lasting(chain, kNow - kYear, kNow + 20 * kYear);
    if (broken) chain.options.time = kLongAgo;
  });
}

void add_validity(Table& table) {
  table.row("validity", "validity periods", "validity", owed("6.1.3"), kPathExpired);
  for (std::size_t position = 0; position < 2; ++position) {
    table.part(fmt::format("validity.{}", kRoles.at(position)),
               fmt::format("the validity period of {}", kRoleWords.at(position)));
  }
  for (const bool ends : {true, false}) {
    const std::string name = ends ? "notAfter" : "notBefore";
    const Rule rule = ends ? kPathExpired : kPathNotYetValid;
    const auto spoil = [ends](Certificate& certificate) {
      (ends ? certificate.not_after : certificate.not_before) =
          moment(kNow + (ends ? -30 : 30) * kDay);
    };
    table.part("validity." + name, name, "validity." + name, rule);
    for (std::size_t position = 0; position < 2; ++position) {
      const std::string id = fmt::format("validity.{}.{}", name, kRoles.at(position));
      table.part(id, fmt::format("the {} of {}", name, kRoleWords.at(position)), "validity." + name,
                 rule);
      table.probe({id, fmt::format("validity.{}", kRoles.at(position))},
                  [&](Chain& chain, bool broken) {
                    Certificate& certificate = certificate_at(chain, position);
                    if (broken) spoil(certificate);
                  });
    }
  }
}

void add_issuers(Table& table) {
  table.row("intermediates", "intermediates", "basicConstraints", owed("6.1.4"), kPathNotCa);
  table.features.back().listed = false;
  table.part("intermediates.several", "more than one intermediate", "intermediates", kPathNoIssuer);
  table.accepts("intermediates.several", [](Chain& chain) { chain.set_intermediates(2); });
  table.row("intermediates.cA", "whether an issuer is a CA", "basicConstraints.cA", owed("6.1.4"),
            kPathNotCa);
  table.part("intermediates.cA.false", "that an issuer's basicConstraints does not say cA");
  table.part("intermediates.cA.absent", "that an issuer has no basicConstraints",
             "basicConstraints");
  table.part("intermediates.cA.version", "that an intermediate is version 1", "version",
             kPathCaNotV3);
  table.probe({"intermediates.cA.false"}, [](Chain& chain, bool broken) {
    chain.ca().extensions.set(basic_constraints(!broken));
  });
  table.probe({"intermediates.cA.absent"}, [](Chain& chain, bool broken) {
    if (broken) chain.ca().extensions.remove(oid::kBasicConstraints);
  });
  table.probe({"intermediates.cA.version"}, [](Chain& chain, bool broken) {
    if (!broken) return;
    chain.ca().extensions = {};
    chain.ca().version.clear();
  });
  table.row("intermediates.keyCertSign", "keyCertSign in an issuer's keyUsage",
            "keyUsage.keyCertSign", owed("6.1.4"), kPathNoCertSign);
  table.probe({"intermediates.keyCertSign"}, [](Chain& chain, bool broken) {
    if (broken) chain.ca().extensions.set(key_usage(kCrlSign));
  });
  table.row("intermediates.pathLenConstraint", "pathLenConstraint",
            "basicConstraints.pathLenConstraint", owed("6.1.4"), kPathLengthExceeded);
  for (const std::int64_t allowed : {0, 1}) {
    table.probe({"intermediates.pathLenConstraint"}, [allowed](Chain& chain, bool broken) {
      const auto count = static_cast<std::size_t>(allowed + (broken ? 2 : 1));
      chain.set_intermediates(count);
      chain.at(count).extensions.set(basic_constraints(true, allowed));
    });
  }
  table.row("critical-extensions", "unknown critical extensions", "unknownExtension.critical",
            owed("4.2"), kExtUnknownCritical);
  for (std::size_t position = 0; position < 2; ++position) {
    const std::string id = fmt::format("critical-extensions.{}", kRoles.at(position));
    table.part(id, fmt::format("an unknown critical extension in {}", kRoleWords.at(position)));
    table.probe({id}, [position](Chain& chain, bool broken) {
      certificate_at(chain, position)
          .extensions.add(extension(dotted("2.999.2"), null()).critical(broken));
    });
  }
}

void add_shapes(Table& table) {
  table.row("self-issued", "a self-issued intermediate", "issuer", owed("6.1"), kPathNoIssuer);
  table.accepts("self-issued", [](Chain& chain) {
    chain.set_intermediates(2);
    chain.at(1).subject = chain.at(2).subject;
  });
  table.row("path-building", "a second certificate with the issuer's name", "intermediates",
            unowed("6.1"), kPathNoIssuer);
  table.accepts("path-building", [](Chain& chain) {
    chain.other_intermediates.push_back(Certificate::authority("Test CA 1", 9));
    chain.other_intermediates.back().issued_by(chain.anchor);
  });
  table.row("anchor.intermediate", "an anchor that is not self-signed", "anchors", unowed("6.2"),
            kPathNoIssuer);
  table.accepts("anchor.intermediate", [](Chain& chain) {
    chain.anchor.issued_by(Certificate::authority("Absent Root", 9));
  });
  table.row("strict-mode", "its strict mode turned on", "strictness", unowed("6.2"), kPathNoIssuer);
  table.features.back().listed = false;
  table.accepts("strict-mode",
                [](Chain& chain) { chain.options.strictness = Strictness::kStrict; });
}

void add_algorithms(Table& table) {
  struct Algorithm {
    const char* id;
    const char* noun;
    KeyKind kind;
    Signing how;
  };
  using crypto::Hash;
  for (const Algorithm& each : std::initializer_list<Algorithm>{
           {"rsaEncryption", "RSA signatures", KeyKind::kRsa2048, {}},
           {"rsassaPss", "RSASSA-PSS signatures", KeyKind::kRsa2048, {.pss = true}},
           {"secp384r1", "ECDSA signatures on P-384", KeyKind::kP384, {}},
           {"secp521r1", "ECDSA signatures on P-521", KeyKind::kP521, {}},
           {"Ed25519", "Ed25519 signatures", KeyKind::kEd25519, {}},
           {"dsa", "DSA signatures", KeyKind::kDsa, {}},
           {"sha1", "signatures with SHA-1", KeyKind::kP256, {Hash::kSha1}},
           {"sha384", "signatures with SHA-384", KeyKind::kP256, {Hash::kSha384}},
           {"sha512", "signatures with SHA-512", KeyKind::kP256, {Hash::kSha512}}}) {
    const std::string id = fmt::format("algorithm.{}", each.id);
    table.row(id, each.noun, "signatureAlgorithm", unowed("1"), kPathSignatureUnsupported);
    table.probe({id}, [&each](Chain& chain, bool broken) {
      if (each.kind != KeyKind::kP256) chain.ca().key = {each.kind};
      chain.leaf.signing = each.how;
      if (broken) spoil_signature(chain.leaf);
    });
  }
}

}  // namespace

void add_path_features(Table& table) {
  add_signatures(table);
  add_time(table);
  add_validity(table);
  add_issuers(table);
  add_shapes(table);
  add_algorithms(table);
}

}  // namespace dervish::differential::probes
