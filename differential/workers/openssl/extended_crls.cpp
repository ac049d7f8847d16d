#include "differential/workers/openssl/extended_crls.h"

#include <openssl/err.h>
#include <openssl/evp.h>

#include <algorithm>
#include <array>

#include "differential/workers/openssl/objects.h"

namespace dervish::worker {
namespace {

// A trusted self-signed certificate and its own empty CRL.
class Trial {
 public:
  Trial() {
    const std::array<std::uint8_t, 32> seed{1};
    const Handle<EVP_PKEY, EVP_PKEY_free> key(
        EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, nullptr, seed.data(), seed.size()));
    const Handle<X509_NAME, X509_NAME_free> name(X509_NAME_new());
    X509_NAME_add_entry_by_txt(name.get(), "CN", MBSTRING_ASC, as_bytes("trial").data(), 5, -1, 0);
    const Handle<ASN1_TIME, ASN1_TIME_free> start(ASN1_TIME_set(nullptr, kNow - 1000));
    const Handle<ASN1_TIME, ASN1_TIME_free> end(ASN1_TIME_set(nullptr, kNow + 1000));

    X509_set_subject_name(root_.get(), name.get());
    X509_set_issuer_name(root_.get(), name.get());
    X509_set1_notBefore(root_.get(), start.get());
    X509_set1_notAfter(root_.get(), end.get());
    X509_set_pubkey(root_.get(), key.get());
    X509_sign(root_.get(), key.get(), nullptr);

    X509_CRL_set_issuer_name(crl_.get(), name.get());
    X509_CRL_set1_lastUpdate(crl_.get(), start.get());
    X509_CRL_set1_nextUpdate(crl_.get(), end.get());
    X509_CRL_sign(crl_.get(), key.get(), nullptr);
  }

  // X509_V_OK, or the error.
  int verify(unsigned long flags) {
    const Handle<X509_STORE, X509_STORE_free> store(X509_STORE_new());
    X509_STORE_add_cert(store.get(), root_.get());
    X509_STORE_add_crl(store.get(), crl_.get());
    const Handle<X509_STORE_CTX, X509_STORE_CTX_free> context(X509_STORE_CTX_new());
    X509_STORE_CTX_init(context.get(), store.get(), root_.get(), nullptr);
    X509_STORE_CTX_set_flags(context.get(), X509_V_FLAG_CRL_CHECK | flags);
    X509_STORE_CTX_set_time(context.get(), 0, kNow);
    const bool accepted = X509_verify_cert(context.get()) == 1;
    ERR_clear_error();
    return accepted ? X509_V_OK : std::max(1, X509_STORE_CTX_get_error(context.get()));
  }

 private:
  static constexpr long kNow = 1'000'000'000;
  Handle<X509, X509_free> root_{X509_new()};
  Handle<X509_CRL, X509_CRL_free> crl_{X509_CRL_new()};
};

}  // namespace

bool has_extended_crls() {
  static const bool kHas = [] {
    Trial trial;
    const int plain = trial.verify(0);
    return trial.verify(X509_V_FLAG_EXTENDED_CRL_SUPPORT | X509_V_FLAG_USE_DELTAS) == plain;
  }();
  return kHas;
}

}  // namespace dervish::worker
