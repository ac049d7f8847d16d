// gnutls_x509_trust_list_verify_crt2().
#include <arpa/inet.h>
#include <gnutls/gnutls.h>
#include <gnutls/x509.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "differential/workers/gnutls/responses.h"
#include "differential/workers/refusals.h"
#include "differential/workers/statuses.h"

namespace dervish::worker {
namespace {

using Certificate = Owned<gnutls_x509_crt_int, gnutls_x509_crt_deinit>;
using Crl = Owned<gnutls_x509_crl_int, gnutls_x509_crl_deinit>;
// The list borrows what is added to it.
void free_list(gnutls_x509_trust_list_t list) { gnutls_x509_trust_list_deinit(list, 0); }

// The library takes the time only from a function without a context.
std::time_t validation_time = 0;

template <class Owner, auto kInit, auto kImport>
std::vector<Owner> parse(std::span<const Buffer> objects, const auto& refuse) {
  std::vector<Owner> parsed;
  for (const Buffer& der : objects) {
    typename Owner::pointer raw = nullptr;
    kInit(&raw);
    Owner object(raw);
    const gnutls_datum_t datum{const_cast<std::uint8_t*>(der.data()),
                               static_cast<unsigned>(der.size())};
    if (const int error = kImport(raw, &datum, GNUTLS_X509_FMT_DER)) {
      refuse(reject("malformed", std::string("import: ") + gnutls_strerror(error)));
    } else {
      parsed.push_back(std::move(object));
    }
  }
  return parsed;
}

std::vector<Certificate> parse_certificates(std::span<const Buffer> objects, Refusals& refusals) {
  return parse<Certificate, gnutls_x509_crt_init, gnutls_x509_crt_import>(
      objects, [&refusals](Response why) { refusals.add_certificate(std::move(why)); });
}

std::vector<gnutls_x509_crt_t> borrow(const std::vector<Certificate>& certificates) {
  std::vector<gnutls_x509_crt_t> raw;
  raw.reserve(certificates.size());
  for (const Certificate& each : certificates) raw.push_back(each.get());
  return raw;
}

std::string describe(unsigned status) {
  gnutls_datum_t text{};
  gnutls_certificate_verification_status_print(status, GNUTLS_CRT_X509, &text, 0);
  std::string native(as_text({text.data, text.size}));
  gnutls_free(text.data);
  native.erase(native.find_last_not_of(' ') + 1);
  return native;
}

Response rejection(unsigned status) {
  constexpr auto kReasons = std::to_array<std::pair<unsigned, const char*>>({
      {GNUTLS_CERT_SIGNER_NOT_FOUND, "no-path"},
      {GNUTLS_CERT_INSECURE_ALGORITHM, "algorithm"},
      {GNUTLS_CERT_SIGNATURE_FAILURE, "signature"},
      {GNUTLS_CERT_EXPIRED, "expired"},
      {GNUTLS_CERT_NOT_ACTIVATED, "not-yet-valid"},
      {GNUTLS_CERT_SIGNER_NOT_CA, "not-ca"},
      {GNUTLS_CERT_UNKNOWN_CRIT_EXTENSIONS, "critical-extension"},
      {GNUTLS_CERT_REVOKED, "revoked"},
      {GNUTLS_CERT_PURPOSE_MISMATCH, "extended-key-usage"},
      {GNUTLS_CERT_UNEXPECTED_OWNER, "name-mismatch"},
  });
  const std::string native = describe(status);
  for (const auto& [bit, reason] : kReasons) {
    if ((status & bit) != 0) return reject(reason, native);
  }
  // That includes SIGNER_CONSTRAINTS_FAILURE, which stands for names, key usage and more.
  return reject("other", native);
}

// A certificate that the library has verified, and the issuer that it found.
struct Link {
  gnutls_x509_crt_t subject, issuer;
};

// The library reports these only to a function without a context.
std::vector<Link> reported_links;

int note_link(gnutls_x509_crt_t subject, gnutls_x509_crt_t issuer, gnutls_x509_crl_t /*crl*/,
              unsigned status) {
  // It also reports a certificate together with the anchor that takes its place.
  if (status == 0 && issuer != nullptr && gnutls_x509_crt_check_issuer(subject, issuer) != 0) {
    reported_links.push_back({subject, issuer});
  }
  return 0;
}

Response check_statuses(const Request& request, gnutls_x509_crt_t target) {
  for (const Link& link : std::vector(reported_links)) {
    if (request.revocation == "leaf" && gnutls_x509_crt_equals(link.subject, target) == 0) continue;
    Response status = status_of(request, link.subject, link.issuer);
    if (status.verdict != "accept") return status;
  }
  const auto is_targets = [target](const Link& link) {
    return gnutls_x509_crt_equals(link.subject, target) != 0;
  };
  return std::ranges::any_of(reported_links, is_targets)
             ? accept()
             : unsupported("the library does not say which issuer it found");
}

// The library's words for refusing the CRL; empty if it passes. It trusts the signer.
std::string objection_to(const Crl& crl, gnutls_x509_crt_t signer) {
  unsigned status = 0;
  const int error = gnutls_x509_crl_verify(crl.get(), &signer, 1, 0, &status);
  if (error == 0 && status == 0) return {};
  return "gnutls_x509_crl_verify: " + (error != 0 ? gnutls_strerror(error) : describe(status));
}

// The trust list verifies only its anchors' CRLs, so checking them is left to the application. The
// library has no notion of a separate CRL signer, and is given none: a CRL counts only if it passes
// with an issuer on the path.
class Crls {
 public:
  Crls(gnutls_x509_trust_list_t list, const std::vector<Certificate>& anchors,
       const std::vector<Certificate>& intermediates, std::vector<Link> path)
      : list_(list),
        anchors_(borrow(anchors)),
        intermediates_(borrow(intermediates)),
        path_(std::move(path)) {}

  void add(Crl crl, Refusals& refusals) {
    std::string objection;
    for (const Link& link : path_) {
      if (!names(crl, link.issuer)) continue;
      objection = objection_to(crl, link.issuer);
      if (!objection.empty()) continue;
      gnutls_x509_crl_t raw = added_.emplace_back(std::move(crl)).get();
      if (gnutls_x509_trust_list_add_crls(list_, &raw, 1, 0, 0) != 1) {
        refusals.add_crl(reject("other", "gnutls_x509_trust_list_add_crls fails"));
        added_.pop_back();
      }
      return;
    }
    const bool concerns_path = !objection.empty();
    if (has_trusted_signer(crl)) {
      has_separate_signer_ = has_separate_signer_ || concerns_path;
      return;
    }
    if (!concerns_path) objection = "gnutls_x509_crl_verify: it passes with no trusted certificate";
    refusals.add_crl(reject("revocation-unknown", objection));
  }

  [[nodiscard]] bool has_separate_signer() const { return has_separate_signer_; }

  // The library does not miss a CRL, so its refusal of one would otherwise pass for an acceptance.
  [[nodiscard]] bool lack_one() const {
    return std::any_of(path_.begin(), path_.end(), [this](const Link& link) {
      return std::none_of(added_.begin(), added_.end(),
                          [&link](const Crl& crl) { return names(crl, link.issuer); });
    });
  }

 private:
  static bool names(const Crl& crl, gnutls_x509_crt_t issuer) {
    return gnutls_x509_crl_check_issuer(crl.get(), issuer) != 0;
  }

  [[nodiscard]] bool has_trusted_signer(const Crl& crl) const {
    const auto signs = [&crl](gnutls_x509_crt_t each) {
      return names(crl, each) && objection_to(crl, each).empty();
    };
    return std::any_of(anchors_.begin(), anchors_.end(), signs) ||
           std::any_of(intermediates_.begin(), intermediates_.end(),
                       [&](gnutls_x509_crt_t each) { return signs(each) && has_path(each); });
  }

  [[nodiscard]] bool has_path(gnutls_x509_crt_t signer) const {
    std::vector<gnutls_x509_crt_t> chain = intermediates_;
    std::iter_swap(chain.begin(), std::find(chain.begin(), chain.end(), signer));
    unsigned status = 0;
    return gnutls_x509_trust_list_verify_crt(list_, chain.data(),
                                             static_cast<unsigned>(chain.size()), 0, &status,
                                             nullptr) == 0 &&
           status == 0;
  }

  gnutls_x509_trust_list_t list_;
  std::vector<gnutls_x509_crt_t> anchors_, intermediates_;
  std::vector<Link> path_;
  std::vector<Crl> added_;
  bool has_separate_signer_ = false;
};

}  // namespace

Greeting greet() {
  gnutls_global_set_time_function([](std::time_t* out) {
    if (out != nullptr) *out = validation_time;
    return validation_time;
  });
  return {
      std::string("GnuTLS ") + gnutls_check_version(nullptr),
      {"crls", "dns-name", "ip-name", "email-name", "purposes", "ocsp", "ocsp-chain", "ocsp-nonce",
       "ocsp-required"},
      {{"entry", "gnutls_x509_trust_list_verify_crt2"},
       {"flags", "none"},
       {"crls",
        "each goes through gnutls_x509_crl_verify with an issuer on the path, because the trust "
        "list does not verify "
        "an intermediate's. A missing CRL is no fault; a refused one is, if none takes its place"},
       {"ocsp",
        "gnutls_ocsp_resp_verify_direct and gnutls_ocsp_resp_check_crt after the call. The worker "
        "compares the times, the nonce and issuerKeyHash, because the library leaves them to its "
        "caller"},
       {"time", "gnutls_global_set_time_function, because the call has no input for it"}}};
}

Response verify(const Request& request) {
  if (const char* obstacle = obstacle_to_responses(request)) return unsupported(obstacle);
  if (request.names.size() > 1 || request.purposes.size() > 1 ||
      (request.revocation == "leaf" && !checks_responses(request))) {
    return unsupported("it takes one name and one purpose, and checks CRLs along the whole chain");
  }
  if (request.revocation != "off" && !request.use_deltas) {
    return unsupported("it cannot be told to leave out delta CRLs");
  }
  validation_time = request.time;
  Response malformed;
  const auto target = parse<Certificate, gnutls_x509_crt_init, gnutls_x509_crt_import>(
      {&request.target, 1}, [&malformed](Response why) { malformed = std::move(why); });
  if (target.empty()) return malformed;
  Refusals refusals;
  const std::vector<Certificate> intermediates =
      parse_certificates(request.intermediates, refusals);
  const std::vector<Certificate> anchors = parse_certificates(request.anchors, refusals);
  std::vector<gnutls_x509_crt_t> presented = borrow(intermediates);
  presented.insert(presented.begin(), target[0].get());

  std::optional<Crls> crls;  // It outlives the list.
  gnutls_x509_trust_list_t raw_list = nullptr;
  gnutls_x509_trust_list_init(&raw_list, 0);
  const Owned<gnutls_x509_trust_list_st, free_list> list(raw_list);
  const auto count = static_cast<unsigned>(anchors.size());
  if (gnutls_x509_trust_list_add_cas(raw_list, borrow(anchors).data(), count, 0) !=
      static_cast<int>(count)) {
    refusals.add_certificate(reject("other", "gnutls_x509_trust_list_add_cas fails"));
  }

  std::vector<gnutls_typed_vdata_st> wanted;
  const auto want = [&wanted](gnutls_vdata_types_t type, const std::string& text) {
    wanted.push_back({type, const_cast<std::uint8_t*>(as_bytes(text).data()), 0});
  };
  for (const std::string& purpose : request.purposes) want(GNUTLS_DT_KEY_PURPOSE_OID, purpose);
  std::array<std::uint8_t, 16> address{};
  for (const Name& name : request.names) {
    if (name.value.find('\0') != std::string::npos) return unsupported("a name with a zero in it");
    if (name.kind != "IP") {
      want(name.kind == "DNS" ? GNUTLS_DT_DNS_HOSTNAME : GNUTLS_DT_RFC822NAME, name.value);
      continue;
    }
    const bool is_v6 = name.value.find(':') != std::string::npos;
    if (inet_pton(is_v6 ? AF_INET6 : AF_INET, name.value.c_str(), address.data()) != 1) {
      return unsupported("not an address");
    }
    wanted.push_back({GNUTLS_DT_IP_ADDRESS, address.data(), is_v6 ? 16U : 4U});
  }

  const auto validate = [&](gnutls_verify_output_function* report) {
    unsigned status = 0;
    const int error = gnutls_x509_trust_list_verify_crt2(
        raw_list, presented.data(), static_cast<unsigned>(presented.size()), wanted.data(),
        static_cast<unsigned>(wanted.size()), 0, &status, report);
    if (error != 0) return reject("other", gnutls_strerror(error));
    return status == 0 ? accept() : rejection(status);
  };
  // The library looks at CRLs last, so a call without them finds the same path.
  reported_links.clear();
  Response response = validate(note_link);
  if (response.verdict != "accept" || request.revocation == "off") return refusals.settle(response);
  if (checks_responses(request)) return refusals.settle(check_statuses(request, target[0].get()));

  crls.emplace(raw_list, anchors, intermediates, reported_links);
  for (Crl& crl : parse<Crl, gnutls_x509_crl_init, gnutls_x509_crl_import>(
           request.crls, [&refusals](Response why) { refusals.add_crl(std::move(why)); })) {
    crls->add(std::move(crl), refusals);
  }
  response = validate(nullptr);
  if (response.verdict == "accept" && crls->has_separate_signer()) {
    return unsupported(
        "whether a certificate off the path may sign a CRL is the application's choice");
  }
  return refusals.settle(response, crls->lack_one());
}

}  // namespace dervish::worker
