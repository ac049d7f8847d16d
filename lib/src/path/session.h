#pragma once

// What the parts of one validation share: its inputs, its budgets and its verdicts on paths.

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "path/objects.h"
#include "path/pool.h"

namespace dervish::path {

// All that speaks against one candidate path.
struct Objections {
  struct Placed {
    const Object* object;
    Fault fault;
  };

  void add(const Object& object, Rule rule, Bytes where, std::string detail = {});
  void add(const Object& object, Fault fault);
  void add(const Object& examined_object);
  void add(const Objections& other);

  std::vector<const Object*> examined;  // Objects whose own faults count.
  std::vector<Placed> faults;           // Faults that only the path shows.
  Gravity gravity;
};

struct Candidate {
  std::vector<CertificateObject*> chain;
  bool complete = false;   // Whether it ends in an anchor, with no signature known to be wrong.
  std::size_t linked = 0;  // How many of its certificates belong together.
  Objections objections;
  PolicyResult policies;
  std::vector<Source> status_known{};
};

// What a path is wanted for.
struct Goal {
  Strictness strictness = Strictness::kStrict;
  // For a CRL signer's path: the anchor that it has to end in (6.3.3 (f)). Null for the target's.
  const CertificateObject* signer_anchor = nullptr;
  bool binds_anchor = false;  // Whether the anchor's validity and constraints apply.
};

class Session {
 public:
  Session(const Options& options, const crypto::Verifier& verifier,
          const Pool<CertificateObject>& anchors, std::span<const Bytes> intermediates,
          std::span<const Bytes> crls, std::span<const Bytes> responses);

  const Options& options;
  const crypto::Verifier& verifier;
  const std::int64_t now;
  const Pool<CertificateObject>& anchors;
  const Pool<CertificateObject> intermediates;
  const Pool<CrlObject> crls;
  const Pool<OcspObject> responses;

  struct Answer {
    OcspObject* response;
    Bytes element;  // The SingleResponse.
  };
  std::multimap<Bytes, Answer> answers;        // By serial number.
  std::vector<OcspObject*> unsearchable;       // Broken, or of an unknown type.
  std::vector<OcspObject*> answerless;         // Such as those that report an error.
  std::vector<CertificateObject*> responders;  // The intermediates that have OCSPSigning.

  Limits left;                    // What remains of each budget.
  std::optional<Rule> exhausted;  // Once set, the validation fails under this rule.

  // What has been found out about CRLs and their signers.
  std::map<std::pair<const CrlObject*, const CertificateObject*>, std::optional<x509::CrlEntry>>
      listings;
  std::map<const CertificateObject*, std::vector<CrlObject*>> listed_in;
  std::map<std::pair<const CertificateObject*, const CertificateObject*>, std::optional<Candidate>>
      signers;
  std::set<const CertificateObject*> signers_in_progress;
  std::size_t cycles_cut = 0;

  // Spends steps of the search; false if there are too few.
  bool step(std::size_t count = 1);
  // Makes the object's own faults count against a path.
  void examine(Object& object, Objections& objections) const;
  // Checks `object` under the key of issuers[0], whose own issuers may supply its parameters.
  x509::SignatureCheck check_signature(Object& object, Chain issuers);
  // The fewest intermediates between a certificate with this issuer and an anchor, going by names
  // alone. Nothing if no anchor can be reached.
  [[nodiscard]] std::optional<std::size_t> distance(std::string_view issuer) const;

 private:
  void index_responses();

  std::map<std::string_view, std::size_t> distances_;
};

// The index in `chain` of the certificate whose key parameters apply to chain[0]'s key.
std::size_t parameter_source(Chain chain);

std::string quoted_name(const x509::Name& name);

// path/search.cpp: the candidates for `start`, best first. There is always one.
std::vector<Candidate> search(Session& session, CertificateObject& start, const Goal& goal);

// path/checks.cpp: section 6.1 on a chain that ends in an anchor, or is a target that is one.
Candidate check_path(Session& session, Chain chain, const Goal& goal);
void check_validity(const Session& session, const CertificateObject& object,
                    Objections& objections);
bool key_ids_differ(const x509::Typed<x509::AuthorityKeyIdentifier>& wanted,
                    const x509::Certificate& issuer);
// What is amiss in how a certificate refers to the one whose key has signed it.
void check_issuer_references(const CertificateObject& child, const x509::Certificate& issuer,
                             ProfileSet profiles, Objections& objections);
// The end of a message that says what the verifier lacks for this key; empty if nothing.
std::string missing_arithmetic(const Session& session, const x509::PublicKey& key);
// The fault of a key that is too large to compute with.
Fault key_size_fault(const x509::Certificate& issuer);
// Adds what a failed signature check of `object` under `issuer` means.
void object_to_signature(const Session& session, const CertificateObject& object,
                         const CertificateObject& issuer, x509::SignatureCheck result,
                         Strictness strictness, Objections& objections);

// path/target.cpp: what the caller asks of the target, and of its issuers' purposes.
void check_target(const Options& options, Chain chain, Objections& objections);

// path/revocation.cpp: section 6.3 for chain[0]. Says whether CRLs settled its status. If they did
// not, that is a fault only where the status is `required`.
bool check_revocation(Session& session, Chain chain, bool required, Objections& objections);

// For whose sake a status is sought. A delegated responder's is the last that is looked into: what
// another delegate says of it can revoke it, but clears it only if that one has ocsp-nocheck.
enum class Asker : std::uint8_t { kPath, kResponder };

// path/ocsp.cpp: the same from CRLs and OCSP responses together.
bool check_status(Session& session, Chain chain, bool required, Objections& objections,
                  Asker asker = Asker::kPath);

}  // namespace dervish::path
