// A fuzz target that checks signatures. It counts the inputs that parse as certificates, and those
// of them that the CA in the PEM file $ISSUER has signed.

#include <openssl/err.h>
#include <openssl/pem.h>
#include <stdio.h>
#include <stdlib.h>

static X509* issuer;
static unsigned long parsed, verified;

static void print_counts(void) { printf("%lu parsed, %lu verified\n", parsed, verified); }

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (issuer == NULL) {
    BIO* file = BIO_new_file(getenv("ISSUER"), "r");
    issuer = PEM_read_bio_X509(file, NULL, NULL, NULL);
    BIO_free(file);
    if (issuer == NULL || atexit(print_counts) != 0) abort();
  }
  X509* certificate = d2i_X509(NULL, &data, (long)size);
  parsed += certificate != NULL;
  verified += certificate != NULL && X509_verify(certificate, X509_get0_pubkey(issuer)) == 1;
  X509_free(certificate);
  ERR_clear_error();
  return 0;
}
