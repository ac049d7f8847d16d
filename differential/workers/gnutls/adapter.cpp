// gnutls_x509_trust_list_verify_crt2().
#include <arpa/inet.h>
#include <gnutls/gnutls.h>
#include <gnutls/x509.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "differential/workers/refusals.h"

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

// gnutls_x509_crl_verify() trusts the signer that it is given.
class CrlSigners {
 public:
  CrlSigners(gnutls_x509_trust_list_t list, const std::vector<Certificate>& anchors,
             const std::vector<Certificate>& intermediates)
      : list_(list), anchors_(borrow(anchors)), intermediates_(borrow(intermediates)) {}

  // The library's words for refusing the CRL; empty if it passes with some signer.
  [[nodiscard]] std::string objection_to(gnutls_x509_crl_t crl) const {
    std::string objection = "gnutls_x509_crl_verify: no trusted certificate is its issuer";
    for (const auto* signers : {&anchors_, &intermediates_}) {
      for (gnutls_x509_crt_t signer : *signers) {
        if (gnutls_x509_crl_check_issuer(crl, signer) == 0) continue;
        unsigned status = 0;
        const int error = gnutls_x509_crl_verify(crl, &signer, 1, 0, &status);
        if (error != 0 || status != 0) {
          objection =
              "gnutls_x509_crl_verify: " + (error != 0 ? gnutls_strerror(error) : describe(status));
        } else if (signers == &anchors_ || has_path(signer)) {
          return {};
        }
      }
    }
    return objection;
  }

 private:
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
};

// The trust list verifies only its anchors' CRLs, so checking them is left to the application.
std::vector<Crl> verified_crls(const Request& request, const CrlSigners& signers,
                               Refusals& refusals) {
  if (request.revocation == "off") return {};
  std::vector<Crl> crls = parse<Crl, gnutls_x509_crl_init, gnutls_x509_crl_import>(
      request.crls, [&refusals](Response why) { refusals.add_crl(std::move(why)); });
  std::erase_if(crls, [&](const Crl& crl) {
    const std::string objection = signers.objection_to(crl.get());
    if (!objection.empty()) refusals.add_crl(reject("revocation-unknown", objection));
    return !objection.empty();
  });
  return crls;
}

template <auto kGet>
Buffer issuer_of(auto* object) {
  gnutls_datum_t name{};
  if (kGet(object, &name) != 0) return {};
  Buffer copy(name.data, name.data + name.size);
  gnutls_free(name.data);
  return copy;
}

// The library does not miss a CRL, so its refusal of one would otherwise pass for an acceptance.
bool lacks_crl(const std::vector<gnutls_x509_crt_t>& chain, const std::vector<Crl>& crls) {
  return std::any_of(chain.begin(), chain.end(), [&crls](gnutls_x509_crt_t each) {
    const Buffer issuer = issuer_of<gnutls_x509_crt_get_raw_issuer_dn>(each);
    return std::none_of(crls.begin(), crls.end(), [&issuer](const Crl& crl) {
      return issuer_of<gnutls_x509_crl_get_raw_issuer_dn>(crl.get()) == issuer;
    });
  });
}

}  // namespace

Greeting greet() {
  gnutls_global_set_time_function([](std::time_t* out) {
    if (out != nullptr) *out = validation_time;
    return validation_time;
  });
  return {
      std::string("GnuTLS ") + gnutls_check_version(nullptr),
      {"crls", "dns-name", "ip-name", "email-name", "purposes"},
      {{"entry", "gnutls_x509_trust_list_verify_crt2"},
       {"flags", "none"},
       {"crls",
        "each goes through gnutls_x509_crl_verify, because the trust list does not verify "
        "an intermediate's. A missing CRL is no fault; a refused one is, if none takes its place"},
       {"time", "gnutls_global_set_time_function, because the call has no input for it"}}};
}

Response verify(const Request& request) {
  if (request.names.size() > 1 || request.purposes.size() > 1 || request.revocation == "leaf") {
    return unsupported("it takes one name and one purpose, and checks CRLs along the whole chain");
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

  std::vector<Crl> crls;
  gnutls_x509_trust_list_t raw_list = nullptr;
  gnutls_x509_trust_list_init(&raw_list, 0);
  const Owned<gnutls_x509_trust_list_st, free_list> list(raw_list);
  gnutls_x509_trust_list_add_cas(raw_list, borrow(anchors).data(),
                                 static_cast<unsigned>(anchors.size()), 0);
  crls = verified_crls(request, CrlSigners(raw_list, anchors, intermediates), refusals);
  for (const Crl& crl : crls) {
    gnutls_x509_crl_t raw = crl.get();
    gnutls_x509_trust_list_add_crls(raw_list, &raw, 1, 0, 0);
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

  unsigned status = 0;
  const int error = gnutls_x509_trust_list_verify_crt2(
      raw_list, presented.data(), static_cast<unsigned>(presented.size()), wanted.data(),
      static_cast<unsigned>(wanted.size()), 0, &status, nullptr);
  if (error != 0) return reject("other", gnutls_strerror(error));
  return refusals.settle(status == 0 ? accept() : rejection(status), lacks_crl(presented, crls));
}

}  // namespace dervish::worker
