// Up to two OCSP responses and a CRL for the leaf: RFC 6960 3.2 and 4.2.2.2, and RFC 5280 6.1.3
// (a)(3).

#include "conformance/builder/edits.h"
#include "conformance/worlds/world.h"

namespace dervish::conformance::worlds {
namespace {

// Each response has these factors. After those of both comes the CRL's.
enum OcspFactor : std::uint8_t {
  kSays,
  kSignedBy,
  kNamedBy,
  kAbout,
  kPeriod,
  kNonce,
  kPerResponse
};
constexpr std::size_t kCrlFactor = 2 * std::size_t{kPerResponse};

enum class Says : std::uint8_t { kGood, kRevoked, kUnknown, kNothing };
enum class SignedBy : std::uint8_t {
  kCa,
  kDelegate,
  kRoot,
  kRootsDelegate,
  kServer,
  kExpiredDelegate,
  kForgedDelegate,
  kForger
};
enum class About : std::uint8_t { kLeaf, kLeafInSha256, kOtherSerial, kOtherName, kOtherKey };
enum class Period : std::uint8_t { kCurrent, kPast, kFuture, kOpenAndRecent, kOpenAndOld };
enum class Nonce : std::uint8_t { kNotAsked, kSame, kOther, kUnasked };

struct Told {
  Says says;
  SignedBy signer;
  bool by_key;
  About about;
  Period period;
  Nonce nonce;
};

std::vector<Told> responses_in(const Choice& choice) {
  std::vector<Told> all;
  for (const std::size_t first : {std::size_t{0}, std::size_t{kPerResponse}}) {
    // The second is plainest when it is not there.
    const auto says = static_cast<Says>(first == 0 ? choice[kSays] : (choice[first] + 3) % 4);
    if (says == Says::kNothing) continue;
    all.push_back({says, SignedBy{choice[first + kSignedBy]}, choice[first + kNamedBy] != 0,
                   About{choice[first + kAbout]}, Period{choice[first + kPeriod]},
                   Nonce{choice[first + kNonce]}});
  }
  return all;
}

// The six things that a client confirms before it accepts a response (3.2), and the nonce.
std::vector<Rule> faults_of(const Told& told) {
  std::vector<Rule> faults;
  if (told.about > About::kLeafInSha256) faults.push_back(Rule::kOcspNoAnswer);
  if (told.signer == SignedBy::kForger) faults.push_back(Rule::kOcspSignature);
  if (told.signer == SignedBy::kRoot) faults.push_back(Rule::kOcspResponderNotFound);
  if (told.signer == SignedBy::kRootsDelegate || told.signer == SignedBy::kForgedDelegate)
    faults.push_back(Rule::kOcspResponderOtherIssuer);
  if (told.signer == SignedBy::kServer) faults.push_back(Rule::kOcspResponderPurpose);
  if (told.signer == SignedBy::kExpiredDelegate) faults.push_back(Rule::kOcspResponderValidity);
  if (told.period == Period::kOpenAndOld) faults.push_back(Rule::kOcspTooOld);
  if (told.period == Period::kFuture) faults.push_back(Rule::kOcspNotYetValid);
  if (told.period == Period::kPast) faults.push_back(Rule::kOcspExpired);
  if (told.nonce == Nonce::kOther) faults.push_back(Rule::kOcspNonceMismatch);
  return faults;
}

bool is_asked(Nonce nonce) { return nonce == Nonce::kSame || nonce == Nonce::kOther; }

std::optional<Ruling> judge_ocsp(const Choice& choice) {
  const std::vector<Told> all = responses_in(choice);
  const auto second = choice.begin() + kPerResponse;
  if (all.size() == 1 ? std::count(second, second + kPerResponse, 0) != kPerResponse
                      : is_asked(all[0].nonce) != is_asked(all[1].nonce))
    return std::nullopt;
  if (choice[kCrlFactor] == 2) return Ruling{Rule::kRevocationRevoked, 1, false};
  bool is_cleared = choice[kCrlFactor] == 1;
  std::vector<Rule> faults;
  for (const Told& told : all) {
    faults = faults_of(told);
    if (faults.empty() && told.says == Says::kRevoked) return Ruling{Rule::kOcspRevoked, 1};
    if (told.says != Says::kGood) faults.push_back(Rule::kOcspCertUnknown);
    is_cleared = is_cleared || faults.empty();
  }
  if (is_cleared) return Ruling{Rule::kOcspRevoked};
  return Ruling{faults.front(), static_cast<int>(faults.size()), all.size() == 1};
}

void set_signer(build::OcspResponse& response, SignedBy signer, const build::Chain& chain) {
  using namespace build;
  if (signer == SignedBy::kCa) return;
  if (signer == SignedBy::kRoot) return response.issued_by(chain.anchor);
  if (signer == SignedBy::kForger) return spoil_signature(response);
  Certificate& delegate = response.delegate.emplace(ocsp_responder());
  if (signer == SignedBy::kRootsDelegate) delegate.issued_by(chain.anchor);
  if (signer == SignedBy::kServer) delegate.extensions.set(extended_key_usage({oid::kServerAuth}));
  if (signer == SignedBy::kExpiredDelegate) delegate.not_after = moment(kNow - 3 * kDay);
  if (signer == SignedBy::kForgedDelegate) spoil_signature(delegate);
}

void set_answer(build::OcspAnswer& answer, const Told& told, const build::Chain& chain) {
  using namespace build;
  if (told.says == Says::kRevoked) answer.status = revoked_status(kNow - 40 * kDay);
  if (told.says == Says::kUnknown) answer.status = unknown_status();
  if (told.about == About::kLeafInSha256) answer.hash = crypto::Hash::kSha256;
  if (told.about == About::kOtherSerial) answer.serial = integer(7);
  if (told.about == About::kOtherName)
    answer.name_hash = octet_string(crypto::digest(answer.hash, chain.anchor.subject));
  if (told.about == About::kOtherKey) answer.key_hash = octet_string(chain.anchor.key.identifier());
  constexpr std::array kDaysAhead{-1, -10, 3, -1, -30};
  const std::int64_t start = kNow + kDay * kDaysAhead.at(static_cast<std::size_t>(told.period));
  answer.this_update = generalized_time(start);
  answer.next_update = told.period > Period::kFuture ? Der() : generalized_time(start + 7 * kDay);
}

build::Chain build_ocsp(const Choice& choice) {
  using namespace build;
  Chain chain;
  chain.options.strictness = Strictness::kVerifier;
  chain.add_responses();
  chain.responses.clear();
  for (const Told& told : responses_in(choice)) {
    OcspResponse& response = chain.responses.emplace_back(0);
    response.by_key = told.by_key;
    set_signer(response, told.signer, chain);
    set_answer(response.answer(), told, chain);
    response.produced_at = response.answer().this_update;
    if (is_asked(told.nonce)) chain.options.ocsp_nonce = Buffer(32, 1);
    if (told.nonce != Nonce::kNotAsked)
      response.extensions.add(ocsp_nonce(Buffer(32, told.nonce == Nonce::kSame ? 1 : 2)));
  }
  if (choice[kCrlFactor] != 0) chain.crls.emplace_back(0);
  if (choice[kCrlFactor] == 2) chain.crls[0].revoke(chain.leaf.serial);
  return chain;
}

}  // namespace

World ocsp_world() {
  std::vector<Factor> factors;
  for (const std::string who : {"response 1", "response 2"}) {
    std::vector<std::string> says{"good", "revoked", "unknown"};
    if (!factors.empty()) says.insert(says.begin(), "");
    factors.insert(
        factors.end(),
        {{who + " says", says},
         {who + " is signed by",
          {"", "a delegate", "the root", "the root's delegate", "a server", "an expired delegate",
           "a forged delegate", "a forger"}},
         {who + " names its signer", {"", "by key"}},
         {who + " is about",
          {"", "the leaf, in SHA-256", "another serial number", "another issuer's name",
           "another issuer's key"}},
         {who + " is",
          {"", "stale", "from the future", "recent and open-ended", "old and open-ended"}},
         {who + " has", {"", "the nonce asked for", "another nonce", "a nonce unasked"}}});
  }
  factors.push_back({"a CRL", {"", "does not list the leaf", "lists the leaf"}});
  return {"ocsp", factors, judge_ocsp, build_ocsp, {kSays, kSignedBy, kNamedBy}, 50};
}

}  // namespace dervish::conformance::worlds
