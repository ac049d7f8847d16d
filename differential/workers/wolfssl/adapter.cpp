// wolfSSL_connect(), up to the server's certificates. Only in a handshake does the library take
// intermediates as untrusted: whatever is loaded into its certificate manager is an anchor.

// This one says how the library was built, and has to come first.
#include <wolfssl/options.h>

// The rest.
#include <wolfssl/error-ssl.h>
#include <wolfssl/ssl.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <stdexcept>

#include "differential/workers/order.h"
#include "differential/workers/refusals.h"
#include "differential/workers/statuses.h"
#include "differential/workers/wolfssl/flight.h"

namespace dervish::worker {
namespace {

// The library takes the time only from a function without a context.
std::time_t validation_time = 0;

const char* reason_for(int error) {
  switch (error) {
    case ASN_PARSE_E:
    case ASN_VERSION_E:
    case ASN_GETINT_E:
    case ASN_OBJECT_ID_E:
    case ASN_TAG_NULL_E:
    case ASN_EXPECT_0_E:
    case ASN_BITSTR_E:
    case ASN_DATE_SZ_E:
    case ASN_TIME_E:
    case ASN_INPUT_E:
    case BUFFER_E:
      return "malformed";
    case ASN_SIG_HASH_E:
    case ASN_SIG_KEY_E:
    case RSA_KEY_SIZE_E:
    case ECC_KEY_SIZE_E:
      return "algorithm";
    case ASN_NO_SIGNER_E:
    case ASN_SELF_SIGNED_E:
      return "no-path";
    case ASN_SIG_CONFIRM_E:
      return "signature";
    case ASN_BEFORE_DATE_E:
      return "not-yet-valid";
    case ASN_AFTER_DATE_E:
      return "expired";
    case NOT_CA_ERROR:
      return "not-ca";
    case ASN_PATHLEN_INV_E:
      return "path-length";
    case EXTKEYUSE_AUTH_E:
      return "extended-key-usage";
    case ASN_NAME_INVALID_E:
      return "name-constraints";
    case ASN_CRIT_EXT_E:
      return "critical-extension";
    case CRL_CERT_REVOKED:
      return "revoked";
    case CRL_MISSING:
    case CRL_CERT_DATE_ERR:
    case ASN_CRL_CONFIRM_E:
    case ASN_CRL_NO_SIGNER_E:
      return "revocation-unknown";
    case DOMAIN_NAME_MISMATCH:
    case IPADDR_MISMATCH:
      return "name-mismatch";
    case MAX_CHAIN_ERROR:
    case HANDSHAKE_SIZE_ERROR:
      return "limit";
    default:
      return "other";
  }
}

Response rejection(int error, const std::string& prefix = "") {
  std::array<char, WOLFSSL_MAX_ERROR_SZ> text{};
  wolfSSL_ERR_error_string(static_cast<unsigned long>(error), text.data());
  return reject(reason_for(error), prefix + std::to_string(error) + ": " + text.data());
}

// The library verifies from the last certificate to the first.
std::vector<Bytes> in_order(const Request& request) {
  struct Entry {
    Bytes der;
    Owned<WOLFSSL_X509, wolfSSL_X509_free> x509;
  };
  std::vector<Entry> entries;
  entries.push_back({request.target});
  for (const Buffer& der : request.intermediates) entries.push_back({der});
  if (entries.size() > 2) {
    for (Entry& entry : entries) {
      entry.x509.reset(
          wolfSSL_X509_d2i(nullptr, entry.der.data(), static_cast<int>(entry.der.size())));
    }
    order_as_chain(
        entries,
        [](const Entry& issuer, const Entry& child) {
          return issuer.x509 && child.x509 &&
                 wolfSSL_X509_NAME_cmp(wolfSSL_X509_get_subject_name(issuer.x509.get()),
                                       wolfSSL_X509_get_issuer_name(child.x509.get())) == 0;
        },
        [](const Entry& each) { return each.der; });
  }
  std::vector<Bytes> chain(entries.size());
  std::transform(entries.begin(), entries.end(), chain.begin(),
                 [](const Entry& each) { return each.der; });
  return chain;
}

// wolfSSL_CTX_LoadCRLBuffer() would refuse an intermediate's CRL, whose signer is not known yet.
// Those in the store are verified when they are used.
void add_crls(WOLFSSL_CTX* context, const Request& request, Refusals& refusals) {
  wolfSSL_CTX_EnableCRL(context, WOLFSSL_CRL_CHECKALL);
#ifdef HAVE_CRL_IO
  wolfSSL_CTX_SetCRL_IOCb(context, nullptr);
#endif
  for (const Buffer& der : request.crls) {
    const Owned<WOLFSSL_X509_CRL, wolfSSL_X509_CRL_free> crl(
        wolfSSL_d2i_X509_CRL(nullptr, der.data(), static_cast<int>(der.size())));
    if (!crl) {
      refusals.add_crl(reject("malformed", "wolfSSL_d2i_X509_CRL fails"));
    } else if (wolfSSL_X509_STORE_add_crl(wolfSSL_CTX_get_cert_store(context), crl.get()) !=
               WOLFSSL_SUCCESS) {
      refusals.add_crl(reject("other", "wolfSSL_X509_STORE_add_crl fails"));
    }
  }
}

bool set_name(WOLFSSL* client, const Name& name) {
  if (name.value.empty() || name.value.find('\0') != std::string::npos) return false;
  return wolfSSL_check_domain_name(client, name.value.c_str()) == WOLFSSL_SUCCESS;
}

// False if the library was built without stapling.
bool ask_for_staple([[maybe_unused]] WOLFSSL_CTX* context) {
#ifdef HAVE_CERTIFICATE_STATUS_REQUEST
  const auto fetch_nothing = [](void*, const char*, int, unsigned char*, int, unsigned char**) {
    return -1;
  };
  return wolfSSL_CTX_EnableOCSPStapling(context) == WOLFSSL_SUCCESS &&
         wolfSSL_CTX_EnableOCSPMustStaple(context) == WOLFSSL_SUCCESS &&
         wolfSSL_CTX_SetOCSP_Cb(context, fetch_nothing, nullptr, nullptr) == WOLFSSL_SUCCESS &&
         wolfSSL_CTX_UseOCSPStapling(context, WOLFSSL_CSR_OCSP, 0) == WOLFSSL_SUCCESS;
#else
  return false;
#endif
}

int receive(WOLFSSL* /*client*/, char* into, int size, void* context) {
  Bytes& unread = *static_cast<Bytes*>(context);
  if (unread.empty()) return WOLFSSL_CBIO_ERR_WANT_READ;
  const std::size_t count = std::min(unread.size(), static_cast<std::size_t>(size));
  std::copy_n(unread.data(), count, into);
  unread = unread.subspan(count);
  return static_cast<int>(count);
}

Response shake_hands(WOLFSSL_CTX* context, const Request& request) {
  wolfSSL_CTX_SetIORecv(context, receive);
  wolfSSL_CTX_SetIOSend(context, [](WOLFSSL*, char*, int size, void*) { return size; });
  const Owned<WOLFSSL, wolfSSL_free> client(wolfSSL_new(context));
  if (!client) throw std::runtime_error("wolfSSL_new fails");
  if (!request.names.empty() && !set_name(client.get(), request.names[0])) {
    return unsupported("the library does not take this name");
  }
  const Buffer flight = server_flight(
      in_order(request), checks_responses(request) ? request.ocsp_responses.data() : nullptr);
  Bytes unread = flight;
  wolfSSL_SetIOReadCtx(client.get(), &unread);
  const int error = wolfSSL_get_error(client.get(), wolfSSL_connect(client.get()));
  // It is content with the certificates, and waits for the server's key exchange.
  if (error == WOLFSSL_ERROR_WANT_READ) return accept();
  if (error == KEYUSE_SIGNATURE_E || (error == EXTKEYUSE_AUTH_E && request.purposes.empty())) {
    return unsupported("a handshake needs a target that may sign for a TLS server");
  }
  return rejection(error);
}

}  // namespace

Greeting greet() {
  if (wolfSSL_Init() != WOLFSSL_SUCCESS) throw std::runtime_error("wolfSSL_Init fails");
  wc_SetTimeCb([](std::time_t* out) {
    if (out != nullptr) *out = validation_time;
    return validation_time;
  });
  return {std::string("wolfSSL ") + wolfSSL_lib_version(),
          {"crls", "crls-required", "dns-name", "purposes", "ocsp", "ocsp-required"},
          {{"entry",
            "wolfSSL_connect on a TLS 1.2 handshake in memory, because only there are "
            "intermediates untrusted"},
           {"verify", "WOLFSSL_VERIFY_PEER, because a build may default to none"},
           {"order", "as TLS sends a chain, because it verifies from the last to the first"},
           {"revocation", "WOLFSSL_CRL_CHECKALL, because by default only the target is checked"},
           {"crls",
            "wolfSSL_X509_STORE_add_crl, because the other loaders need the signer to be trusted; "
            "fetching is off, because the case gives them all"},
           {"ocsp",
            "stapled in the handshake, with wolfSSL_CTX_EnableOCSPMustStaple, because the case "
            "asks for a status"},
           {"time", "wc_SetTimeCb, because a handshake has no input for it"}}};
}

Response verify(const Request& request) {
  const auto is_server_auth = [](const std::string& purpose) { return purpose == kServerAuth; };
  if (request.names.size() > 1 ||
      !std::all_of(request.purposes.begin(), request.purposes.end(), is_server_auth)) {
    return unsupported("it takes one name, and no purpose but serverAuth");
  }
  if (const char* obstacle = obstacle_to_staple(request)) return unsupported(obstacle);
  if (request.revocation == "leaf" && !checks_responses(request))
    return unsupported("some builds check CRLs along the whole chain");
  if (request.revocation != "off" && !request.use_deltas) {
    return unsupported("it cannot be told to leave out delta CRLs");
  }
  validation_time = request.time;
  wolfSSL_ERR_clear_error();
  const Owned<WOLFSSL_CTX, wolfSSL_CTX_free> context(wolfSSL_CTX_new(wolfTLSv1_2_client_method()));
  if (!context) throw std::runtime_error("wolfSSL_CTX_new fails");
  wolfSSL_CTX_set_verify(context.get(), WOLFSSL_VERIFY_PEER, nullptr);
  Refusals refusals;
  for (const Buffer& der : request.anchors) {
    const int result = wolfSSL_CTX_load_verify_buffer(
        context.get(), der.data(), static_cast<long>(der.size()), WOLFSSL_FILETYPE_ASN1);
    if (result != WOLFSSL_SUCCESS)
      refusals.add_certificate(rejection(result, "loading an anchor: "));
  }
  if (checks_responses(request)) {
    if (!ask_for_staple(context.get())) return unsupported("this build takes no stapled response");
  } else if (request.revocation != "off") {
    add_crls(context.get(), request, refusals);
  }
  return refusals.settle(shake_hands(context.get(), request));
}

}  // namespace dervish::worker
