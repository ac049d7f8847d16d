// X509_verify_cert(), as OpenSSL and its forks all have it. The flags and the setters are in
// X509_VERIFY_PARAM_set_flags(3). What is not set keeps its default: no security level, so that
// every algorithm is allowed, and no host flags, so that wildcards and the commonName may match.
#include <openssl/crypto.h>
#include <openssl/err.h>
#include <openssl/objects.h>

#include "differential/workers/openssl/objects.h"
#include "differential/workers/openssl/reasons.h"
#include "differential/workers/openssl/responses.h"
#include "differential/workers/openssl/traits.h"
#include "differential/workers/refusals.h"
#include "differential/workers/statuses.h"

#ifndef DERVISH_PEER_ORIGIN
#define DERVISH_PEER_ORIGIN "own build"
#endif

namespace dervish::worker {
namespace {

struct Parsed {
  std::shared_ptr<Certificate> target;
  std::vector<std::shared_ptr<Certificate>> intermediates, anchors;
  std::vector<Crl> crls;
  Refusals refusals;
};

// A target that is also an anchor is still another object to the library, as it would be in TLS.
struct Memory {
  RecentCertificates targets, issuers;
};

Parsed parse(const Request& request, Memory& memory) {
  Parsed parsed{memory.targets.parse(request.target)};
  const auto note = [&parsed](const char* what, const Certificate& certificate) {
    if (certificate.x509) return;
    parsed.refusals.add_certificate(reject("malformed", what + certificate.error));
  };
  for (const Buffer& der : request.intermediates) {
    // The libraries look at a CRL signer's keyUsage only if an earlier use has decoded it, so one
    // that is remembered would make the verdict depend on the cases before.
    parsed.intermediates.push_back(request.crls.empty()
                                       ? memory.issuers.parse(der)
                                       : std::make_shared<Certificate>(parse_certificate(der)));
    note("d2i_X509 of an intermediate: ", *parsed.intermediates.back());
  }
  for (const Buffer& der : request.anchors) {
    note("d2i_X509 of an anchor: ", *parsed.anchors.emplace_back(memory.issuers.parse(der)));
  }
  for (const Buffer& der : request.crls) {
    const Crl& each = parsed.crls.emplace_back(parse_crl(der));
    if (each.crl || request.revocation == "off") continue;
    parsed.refusals.add_crl(reject("malformed", "d2i_X509_CRL: " + each.error));
  }
  return parsed;
}

unsigned long flags_for(const Request& request) {
  unsigned long flags = X509_V_FLAG_PARTIAL_CHAIN | X509_V_FLAG_POLICY_CHECK;
  if (request.strict) flags |= X509_V_FLAG_X509_STRICT;
  if (request.initial_explicit_policy) flags |= X509_V_FLAG_EXPLICIT_POLICY;
  if (request.initial_policy_mapping_inhibit) flags |= X509_V_FLAG_INHIBIT_MAP;
  if (request.initial_any_policy_inhibit) flags |= X509_V_FLAG_INHIBIT_ANY;
  if (request.revocation == "off" || checks_responses(request)) return flags;
  flags |= X509_V_FLAG_CRL_CHECK;
  if (request.revocation == "chain") flags |= X509_V_FLAG_CRL_CHECK_ALL;
  if (traits().extended_crls) flags |= X509_V_FLAG_EXTENDED_CRL_SUPPORT;
  if (traits().extended_crls && request.use_deltas) flags |= X509_V_FLAG_USE_DELTAS;
  return flags;
}

bool set_name(X509_VERIFY_PARAM* parameters, const Name& name) {
  // An empty name would turn the check off, and a host with a leading dot would ask for any name
  // below it: X509_check_host(3).
  if (name.kind == "DNS" && name.value.starts_with('.')) return false;
  if (name.value.empty() || name.value.find('\0') != std::string::npos) return false;
  const char* text = name.value.c_str();
  if (name.kind == "IP") return X509_VERIFY_PARAM_set1_ip_asc(parameters, text) == 1;
  const auto set = name.kind == "DNS" ? X509_VERIFY_PARAM_set1_host : X509_VERIFY_PARAM_set1_email;
  return set(parameters, text, name.value.size()) == 1;
}

// Returns what cannot be expressed, or null.
const char* configure(X509_STORE_CTX* context, const Request& request, const Name* name) {
  X509_VERIFY_PARAM* parameters = X509_STORE_CTX_get0_param(context);
  X509_VERIFY_PARAM_set_flags(parameters, flags_for(request));
  X509_VERIFY_PARAM_set_time(parameters, request.time);
  // It counts self-issued intermediates too. Diagnosis allows for that.
  if (request.max_depth) {
    X509_VERIFY_PARAM_set_depth(parameters,
                                *request.max_depth + (traits().depth_counts_anchor ? 1 : 0));
  }
  if (name != nullptr && !set_name(parameters, *name)) return "the library does not take this name";

  // With no policy given, OpenSSL takes the initial set to be empty and not to be anyPolicy, which
  // its manual does not say. Adding one does not turn policy checking on; the flag does.
  const std::vector<std::string> any_policy{"2.5.29.32.0"};
  for (const auto& dotted :
       request.initial_policy_set.empty() ? any_policy : request.initial_policy_set) {
    Owned<ASN1_OBJECT, ASN1_OBJECT_free> policy(OBJ_txt2obj(dotted.c_str(), 1));
    if (!policy || X509_VERIFY_PARAM_add0_policy(parameters, policy.release()) != 1) {
      return "the library does not take this policy";
    }
  }
  if (request.purposes.empty()) return nullptr;
  const std::string& purpose = request.purposes.front();
  if (request.purposes.size() > 1 || (purpose != kServerAuth && purpose != kClientAuth)) {
    return "the only purposes are serverAuth alone and clientAuth alone";
  }
  const int id = purpose == kServerAuth ? X509_PURPOSE_SSL_SERVER : X509_PURPOSE_SSL_CLIENT;
  return X509_VERIFY_PARAM_set_purpose(parameters, id) == 1
             ? nullptr
             : "the library does not take this purpose";
}

Response verify_chain(const Request& request, const Parsed& parsed, const Name* name) {
  const Owned<X509_STORE, X509_STORE_free> store(X509_STORE_new());
  const CertificateStack pool(sk_X509_new_null());
  const CrlStack crls(sk_X509_CRL_new_null());
  for (const auto& anchor : parsed.anchors) {
    if (anchor->x509 && X509_STORE_add_cert(store.get(), anchor->x509.get()) != 1) {
      return unsupported("X509_STORE_add_cert: " + take_error());
    }
  }
  for (const auto& intermediate : parsed.intermediates) {
    if (intermediate->x509) sk_X509_push(pool.get(), intermediate->x509.get());
  }
  for (const Crl& each : parsed.crls) {
    if (each.crl) sk_X509_CRL_push(crls.get(), each.crl.get());
  }
  const Owned<X509_STORE_CTX, X509_STORE_CTX_free> context(X509_STORE_CTX_new());
  if (X509_STORE_CTX_init(context.get(), store.get(), parsed.target->x509.get(), pool.get()) != 1) {
    return unsupported("X509_STORE_CTX_init: " + take_error());
  }
  // The store finds a CRL only by the certificate's issuer, which misses the indirect ones.
  X509_STORE_CTX_set0_crls(context.get(), crls.get());
  if (const char* obstacle = configure(context.get(), request, name)) return unsupported(obstacle);

  ERR_clear_error();
  // A negative result is no definite answer, but X509_verify_cert(3) has applications reject on it.
  if (X509_verify_cert(context.get()) == 1) {
    if (!checks_responses(request)) return accept();
    return check_responses(request, X509_STORE_CTX_get0_chain(context.get()), store.get());
  }
  const int error = X509_STORE_CTX_get_error(context.get());
  std::string native = std::to_string(error) + " at depth " +
                       std::to_string(X509_STORE_CTX_get_error_depth(context.get())) + ": " +
                       X509_verify_cert_error_string(error);
  if (ERR_peek_error() != 0) native += " (" + take_error() + ")";
  return reject(reason_for(error), native);
}

Response judge(const Request& request, const Parsed& parsed) {
  if (const char* obstacle = obstacle_to_responses(request)) return unsupported(obstacle);
  if (!parsed.target->x509) {
    return reject("malformed", "d2i_X509 of the target: " + parsed.target->error);
  }
  Response response =
      verify_chain(request, parsed, request.names.empty() ? nullptr : &request.names.front());
  // Given several names at once, the library is content with any one.
  for (std::size_t next = 1; next < request.names.size() && response.verdict == "accept"; ++next) {
    response = verify_chain(request, parsed, &request.names[next]);
  }
  if (response.verdict != "accept") return response;
  // Without the extension every bit is set: X509_get_extension_flags(3).
  static_assert(KU_DIGITAL_SIGNATURE == 0x80 && KU_ENCIPHER_ONLY == 1 &&
                KU_DECIPHER_ONLY == 0x8000);
  for (const unsigned bit : request.key_usage) {
    const std::uint32_t mask = bit < 8 ? 0x80U >> bit : 0x8000U;
    if ((X509_get_key_usage(parsed.target->x509.get()) & mask) == 0) {
      return reject("key-usage", "X509_get_key_usage lacks bit " + std::to_string(bit));
    }
  }
  return response;
}

std::string library_version() {
#ifdef OPENSSL_IS_BORINGSSL
  // BoringSSL has no releases, and calls itself OpenSSL 1.1.1.
  return "BoringSSL API " + std::to_string(BORINGSSL_API_VERSION) + " (" DERVISH_PEER_ORIGIN ")";
#else
  return OpenSSL_version(OPENSSL_VERSION);
#endif
}

}  // namespace

Greeting greet() {
  Greeting greeting{
      library_version(),
      {"crls", "crls-required", "crl-scopes", "policies", "dns-name", "ip-name", "email-name",
       "key-usage", "purposes", "max-depth", "readings"},
      {{"entry", "X509_verify_cert"},
#if defined(OPENSSL_IS_BORINGSSL)
       {"verifier",
        "crypto/x509, which BoringSSL calls legacy. Chrome's is the peer boringssl-pki"},
#endif

       {"flags",
        "PARTIAL_CHAIN, because an anchor need not be self-signed; POLICY_CHECK, because RFC 5280 "
        "always processes policies"},
       // BoringSSL's x509.h defines the flag as zero.
       {"flags_when_strict", X509_V_FLAG_X509_STRICT == 0
                                 ? "none; it has no strict mode"
                                 : "X509_STRICT, because such cases expect issuers' rules to hold"},
       {"flags_with_crls", std::string("CRL_CHECK CRL_CHECK_ALL") +
                               (traits().extended_crls ? " EXTENDED_CRL_SUPPORT USE_DELTAS" : "") +
                               ", because by default no CRL is used"},
       {"crls", "X509_STORE_CTX_set0_crls, because the store does not find indirect CRLs"},
       {"depth",
        traits().depth_counts_anchor ? "max_depth + 1, because it counts the anchor" : "max_depth"},
       {"policies", "anyPolicy unless the case gives a set, because an empty set allows none"},
       {"key_usage", "X509_get_key_usage after the call, because that has no input for it"},
       {"trailing_bytes", "refused by the worker, because d2i_X509 leaves them to its caller"},
       {"time", "X509_VERIFY_PARAM_set_time"}}};
  if (traits().extended_crls) greeting.supports.emplace_back("delta-crls");
  if (has_ocsp()) {
    greeting.supports.insert(greeting.supports.end(),
                             {"ocsp", "ocsp-chain", "ocsp-nonce", "ocsp-required"});
    greeting.settings["ocsp"] =
        "OCSP_basic_verify, OCSP_check_nonce and OCSP_id_cmp after the call. The worker compares "
        "the times, because OCSP_check_validity has no input for the present";
  }
  return greeting;
}

Response verify(const Request& request) {
  static Memory memory;
  const Parsed parsed = parse(request, memory);
  Response response = parsed.refusals.settle(judge(request, parsed));
  memory.targets.end_case();
  memory.issuers.end_case();
  if (!request.readings) return response;
  response.readings.push_back(reading_of(*parsed.target));
  for (const auto& each : parsed.intermediates) response.readings.push_back(reading_of(*each));
  for (const auto& each : parsed.anchors) response.readings.push_back(reading_of(*each));
  for (const Crl& each : parsed.crls) {
    response.readings.push_back(each.crl ? Reading(std::in_place) : std::nullopt);
  }
  return response;
}

}  // namespace dervish::worker
