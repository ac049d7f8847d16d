#include "differential/views/programs.h"

#include <algorithm>
#include <array>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <dervish/x509/certificate.h>

#include "conformance/suites/limbo_names.h"
#include "differential/views/asked.h"
#include "differential/workers/order.h"

namespace dervish::differential::program {
namespace {

using conformance::Case;
using path::Revocation;

// Lines of a function's body that depend on the case.
struct Statements {
  std::string indent = "  ";
  std::string text;

  void add_if(bool wanted, std::string_view statement) {
    if (wanted) text += fmt::format("{}{};\n", indent, statement);
  }
};

bool has_staple(const Case& test_case) { return !test_case.ocsp_responses.empty(); }

std::string host(const path::Options& options) {
  return options.peer_names.empty() ? "" : options.peer_names[0].value;
}

// The intermediates' numbers, from the target's issuer up.
std::vector<std::size_t> in_tls_order(const Case& test_case) {
  struct Link {
    std::size_t number;
    Bytes der;
    std::string subject, issuer;
  };
  std::vector<Link> links;
  const auto add = [&links](std::size_t number, Bytes der) {
    Diagnostics log;
    const x509::Certificate certificate = x509::decode_certificate(der, log);
    links.push_back({number, der,
                     comparison_form(certificate.subject, x509::NameMatching::kRfc4518),
                     comparison_form(certificate.issuer, x509::NameMatching::kRfc4518)});
  };
  add(0, test_case.target);
  for (std::size_t number = 0; number < test_case.intermediates.size(); ++number)
    add(number, test_case.intermediates[number]);
  worker::order_as_chain(
      links, [](const Link& issuer, const Link& child) { return issuer.subject == child.issuer; },
      [](const Link& each) { return each.der; });
  std::vector<std::size_t> numbers;
  for (std::size_t at = 1; at < links.size(); ++at) numbers.push_back(links[at].number);
  return numbers;
}

// Makes a DER file of each object, and runs ./verify on them: the target, the intermediates, the
// anchors and then the CRLs or the response. A program tells them apart by their first letter.
std::string run_on_der_files(const Case& test_case, bool as_tls_sends = false) {
  std::vector<std::size_t> order(test_case.intermediates.size());
  std::iota(order.begin(), order.end(), 0);
  if (as_tls_sends) order = in_tls_order(test_case);
  std::string kinds = order.empty() ? "target anchors" : "target intermediates anchors";
  std::string files = "target-0.der";
  for (const std::size_t number : order) files += fmt::format(" intermediates-{}.der", number);
  for (std::size_t number = 0; number < test_case.anchors.size(); ++number)
    files += fmt::format(" anchors-{}.der", number);
  if (asked::for_crls(test_case.options) && !test_case.crls.empty()) {
    kinds += " crls";
    for (std::size_t number = 0; number < test_case.crls.size(); ++number)
      files += fmt::format(" crls-{}.der", number);
  }
  if (has_staple(test_case)) {
    kinds += " ocsp-responses";
    files += " ocsp-responses-0.der";
  }
  return fmt::format(R"(for kind in {}; do
  awk -v kind=$kind '/^-----BEGIN/ {{ to = "base64 -d > " kind "-" n++ ".der"; next }}
    /^-----END/ {{ close(to); next }} {{ print | to }}' $kind.pem
done
./verify {}
)",
                     kinds, files);
}

std::string boringssl_inputs(const Implementation& library, const path::Options& options) {
  Statements more;
  const auto flag = [&more](bool wanted, std::string_view name) {
    more.add_if(wanted, fmt::format("X509_VERIFY_PARAM_set_flags(inputs, X509_V_FLAG_{})", name));
  };
  const bool extended = asked::for_crls(options) && library.can(capability::kDeltaCrls);
  flag(asked::for_crls(options), "CRL_CHECK");
  flag(options.revocation == Revocation::kChain, "CRL_CHECK_ALL");
  flag(extended, "EXTENDED_CRL_SUPPORT");
  flag(extended && options.use_deltas, "USE_DELTAS");
  flag(options.initial_explicit_policy, "EXPLICIT_POLICY");
  flag(options.initial_policy_mapping_inhibit, "INHIBIT_MAP");
  flag(options.initial_any_policy_inhibit, "INHIBIT_ANY");
  const auto policy = [&more](bool wanted, std::string_view dotted) {
    more.add_if(
        wanted,
        fmt::format(R"(X509_VERIFY_PARAM_add0_policy(inputs, OBJ_txt2obj("{}", 1)))", dotted));
  };
  policy(options.initial_policy_set.empty(), "2.5.29.32.0");
  for (const Buffer& each : options.initial_policy_set) policy(true, der::oid_to_string(each));
  for (const path::PeerName& name : options.peer_names) {
    const bool is_address = name.form == x509::NameForm::kIpAddress;
    constexpr std::array kSetters{"host", "ip_asc", "email"};
    more.add_if(true, fmt::format(R"(X509_VERIFY_PARAM_set1_{}(inputs, "{}"{}))",
                                  kSetters.at(conformance::limbo::peer_kind(name.form)), name.value,
                                  is_address ? "" : fmt::format(", {}", name.value.size())));
  }
  if (options.max_chain_depth) {
    const auto depth = library.settings.find("depth");
    const bool counts_anchor =
        depth != library.settings.end() && depth->second.starts_with("max_depth + 1");
    more.add_if(true, fmt::format("X509_VERIFY_PARAM_set_depth(inputs, {})",
                                  std::min<std::size_t>(*options.max_chain_depth, 0x7fff) +
                                      (counts_anchor ? 1 : 0)));
  }
  return more.text;
}

// Lines that set up CRLs and policies.
std::string nss_inputs(const path::Options& options) {
  Statements more;
  const bool crls = asked::for_crls(options);
  more.add_if(crls,
              "PRUint64 method = CERT_REV_M_TEST_USING_THIS_METHOD | "
              "CERT_REV_M_REQUIRE_INFO_ON_MISSING_SOURCE");
  more.add_if(crls,
              "revocation.leafTests =\n      (CERTRevocationTests){1, &method, 0, NULL, "
              "CERT_REV_MI_REQUIRE_SOME_FRESH_INFO_AVAILABLE}");
  more.add_if(options.revocation == Revocation::kChain,
              "revocation.chainTests = revocation.leafTests");
  if (!options.initial_explicit_policy) return more.text;
  std::vector<std::string> tags;
  for (const Buffer& policy : options.initial_policy_set) {
    tags.push_back(fmt::format(
        R"(SECOID_AddEntry(&(SECOidData){{{{siBuffer, (unsigned char[]){{{}}}, {}}}, 0, "{}", CKM_INVALID_MECHANISM}}))",
        fmt::join(policy, ", "), policy.size(), der::oid_to_string(policy)));
  }
  if (tags.empty()) tags.emplace_back("SEC_OID_X509_ANY_POLICY");
  more.add_if(true,
              fmt::format("SECOidTag policies[] = {{\n      {}}}", fmt::join(tags, ",\n      ")));
  more.add_if(true, fmt::format("in[3] = (CERTValInParam){{cert_pi_policyOID, {{.array.oids = "
                                "policies, .arraySize = {}}}}}",
                                tags.size()));
  return more.text;
}

}  // namespace

std::optional<Recipe> boringssl(const Implementation& library, const Case& test_case) {
  const path::Options& options = test_case.options;
  const auto purpose = asked::by_purpose(options, "", "SERVER", "CLIENT");
  if (!purpose || options.peer_names.size() > 1) return std::nullopt;
  Statements more{.text = boringssl_inputs(library, options)};
  more.add_if(!purpose->empty(),
              "X509_VERIFY_PARAM_set_purpose(inputs, X509_PURPOSE_SSL_" + *purpose + ")");
  return Recipe{fmt::format(R"(cat > verify.c <<'EOF'
#include <openssl/x509v3.h>

int main(int argc, char **argv) {{
  X509_STORE *anchors = X509_STORE_new();
  STACK_OF(X509) *chain = sk_X509_new_null();
  STACK_OF(X509_CRL) *crls = sk_X509_CRL_new_null();
  for (char **file = argv + 1; *file; file++) {{
    FILE *der = fopen(*file, "rb");
    void *object = **file == 'c' ? (void *)d2i_X509_CRL_fp(der, NULL) : d2i_X509_fp(der, NULL);
    if (!object) return printf("rejected: %s does not parse\n", *file), 1;
    if (**file == 'c') sk_X509_CRL_push(crls, object);
    else if (**file == 'a') X509_STORE_add_cert(anchors, object);
    else sk_X509_push(chain, object);
  }}
  X509_STORE_CTX *context = X509_STORE_CTX_new();
  X509 *target = sk_X509_shift(chain);
  X509_STORE_CTX_init(context, anchors, target, chain);
  X509_STORE_CTX_set0_crls(context, crls);
  X509_VERIFY_PARAM *inputs = X509_STORE_CTX_get0_param(context);
  X509_VERIFY_PARAM_set_time(inputs, {});
  X509_VERIFY_PARAM_set_flags(inputs, X509_V_FLAG_PARTIAL_CHAIN | X509_V_FLAG_POLICY_CHECK);
{}  if (X509_verify_cert(context) == 1) return puts("accepted"), 0;
  printf("rejected: %s\n", X509_verify_cert_error_string(X509_STORE_CTX_get_error(context)));
  return 1;
}}
EOF
# Debian's copy. For another, set BORINGSSL to '-I DIR/include DIR/build/libcrypto.a -lstdc++'.
debian=/usr/lib/$(cc -dumpmachine)/android
cc -o verify verify.c ${{BORINGSSL:--I/usr/include/android -L$debian -Wl,-rpath,$debian -lcrypto}}
)",
                            options.time.value_or(0), more.text),
                run_on_der_files(test_case)};
}

// `botan cert_verify` would trust the intermediates, and takes no CRLs.
std::optional<Recipe> botan(const Implementation& library, const Case& test_case) {
  const path::Options& options = test_case.options;
  const auto usage =
      asked::by_purpose(options, "UNSPECIFIED", "TLS_SERVER_AUTH", "TLS_CLIENT_AUTH");
  if (!asked::for_basics(options) || !usage) return std::nullopt;
  const bool is_botan2 = library.version.starts_with("Botan 2");
  const char* restrictions = asked::for_crls(options) ? "true, 110, true"
                             : has_staple(test_case)  ? "true"
                                                      : "";
  Statements more;
  more.add_if(has_staple(test_case), R"(std::ifstream der("ocsp-responses-0.der"))");
  more.add_if(has_staple(test_case),
              fmt::format("const auto staple = std::make_{}<Botan::OCSP::Response>(\n      "
                          "std::vector<uint8_t>(std::istreambuf_iterator<char>(der), {{}}))",
                          is_botan2 ? "shared" : "optional"));
  return Recipe{
      fmt::format(R"(cat > verify.cpp <<'EOF'
#include <botan/certstor.h>
#include <botan/ocsp.h>
#include <botan/x509path.h>
#include <cstdio>
#include <fstream>

int main(int, char** argv) try {{
  Botan::Certificate_Store_In_Memory store;
  std::vector<Botan::X509_Certificate> chain;
  for (char** file = argv + 1; *file; file++) {{
    if (**file == 'c') store.add_crl(Botan::X509_CRL(*file));
    else if (**file == 'a') store.add_certificate(Botan::X509_Certificate(*file));
    else if (**file != 'o') chain.emplace_back(*file);
  }}
{}  const auto result = Botan::x509_path_validate(
      chain, Botan::Path_Validation_Restrictions({}), store, "{}",
      Botan::Usage_Type::{}, std::chrono::system_clock::from_time_t({}){});
  if (!result.successful_validation()) throw std::runtime_error(result.result_string());
  std::puts("accepted");
}} catch (const std::exception& error) {{
  std::printf("rejected: %s\n", error.what());
  return 1;
}}
EOF
c++ -std=c++20 -o verify verify.cpp $(pkg-config --cflags --libs botan-{})
)",
                  more.text, restrictions, host(options), *usage, options.time.value_or(0),
                  has_staple(test_case) ? ", {}, {staple}" : "", is_botan2 ? 2 : 3),
      run_on_der_files(test_case)};
}

std::optional<Recipe> gnutls(const Implementation& /*library*/, const Case& test_case) {
  const path::Options& options = test_case.options;
  if (!asked::for_basics(options)) return std::nullopt;
  Statements more;
  const auto want = [&more](std::string_view type, std::string_view value, std::size_t size) {
    more.add_if(
        true,
        fmt::format(R"(wanted[wishes++] = (gnutls_typed_vdata_st){{GNUTLS_DT_{}, (void *){}, {}}})",
                    type, value, size));
  };
  for (const Buffer& purpose : purposes_of(options))
    want("KEY_PURPOSE_OID", '"' + der::oid_to_string(purpose) + '"', 0);
  for (const path::PeerName& name : options.peer_names) {
    if (name.form == x509::NameForm::kIpAddress) {
      const bool is_v6 = name.value.find(':') != std::string::npos;
      more.add_if(true, "char address[16]");
      more.add_if(true, fmt::format(R"(inet_pton(AF_INET{}, "{}", address))", is_v6 ? "6" : "",
                                    name.value));
      want("IP_ADDRESS", "address", is_v6 ? 16 : 4);
    } else {
      want(name.form == x509::NameForm::kDnsName ? "DNS_HOSTNAME" : "RFC822NAME",
           '"' + name.value + '"', 0);
    }
  }
  return Recipe{fmt::format(R"(cat > verify.c <<'EOF'
#include <arpa/inet.h>
#include <gnutls/x509.h>
#include <stdio.h>

static time_t now(time_t *out) {{ return out ? *out = {0} : {0}; }}

int main(int argc, char **argv) {{
  gnutls_global_set_time_function(now);
  gnutls_x509_trust_list_t list;
  gnutls_x509_trust_list_init(&list, 0);
  gnutls_x509_crt_t all[argc];
  unsigned count = 0, presented = 0, status = 0, wishes = 0;
  for (char **file = argv + 1; *file; file++) {{
    gnutls_datum_t der;
    gnutls_x509_crl_t crl;
    gnutls_load_file(*file, &der);
    if (**file == 'c') {{
      if (gnutls_x509_crl_init(&crl) || gnutls_x509_crl_import(crl, &der, GNUTLS_X509_FMT_DER) ||
          gnutls_x509_crl_verify(crl, all, count, 0, &status) || status)
        return printf("rejected: %s, status %#x\n", *file, status), 1;
      gnutls_x509_trust_list_add_crls(list, &crl, 1, 0, 0);
      continue;
    }}
    gnutls_x509_crt_t *each = &all[count++];
    if (gnutls_x509_crt_init(each) || gnutls_x509_crt_import(*each, &der, GNUTLS_X509_FMT_DER))
      return printf("rejected: %s does not parse\n", *file), 1;
    if (**file == 'a') gnutls_x509_trust_list_add_cas(list, each, 1, 0);
    else presented++;
  }}
  gnutls_typed_vdata_st wanted[2];
{1}  if (gnutls_x509_trust_list_verify_crt2(list, all, presented, wanted, wishes, 0, &status, NULL) || status)
    return printf("rejected: status %#x\n", status), 1;
  puts("accepted");
}}
EOF
cc -o verify verify.c -lgnutls
)",
                            options.time.value_or(0), more.text),
                run_on_der_files(test_case)};
}

std::optional<Recipe> go(const Implementation& /*library*/, const Case& test_case) {
  const path::Options& options = test_case.options;
  const auto usage = asked::by_purpose(options, "Any", "ServerAuth", "ClientAuth");
  if (!asked::for_plain_chain(options) || !usage) return std::nullopt;
  return Recipe{fmt::format(
                    R"(cat > verify.go <<'EOF'
package main

import ("crypto/x509"; "encoding/pem"; "fmt"; "os"; "time")

func pool(file string) *x509.CertPool {{
    text, _ := os.ReadFile(file)
    pool := x509.NewCertPool()
    pool.AppendCertsFromPEM(text)
    return pool
}}

func main() {{
    text, _ := os.ReadFile("target.pem")
    block, _ := pem.Decode(text)
    target, err := x509.ParseCertificate(block.Bytes)
    if err == nil {{
        _, err = target.Verify(x509.VerifyOptions{{
            Roots: pool("anchors.pem"), Intermediates: pool("intermediates.pem"),
            CurrentTime: time.Unix({}, 0), DNSName: "{}",
            KeyUsages: []x509.ExtKeyUsage{{x509.ExtKeyUsage{}}}}})
    }}
    if err != nil {{
        fmt.Println("rejected:", err)
        os.Exit(1)
    }}
    fmt.Println("accepted")
}}
EOF
go build -o verify verify.go
)",
                    options.time.value_or(0), host(options), *usage),
                "./verify\n"};
}

std::optional<Recipe> java(const Implementation& /*library*/, const Case& test_case) {
  const path::Options& options = test_case.options;
  if (!options.peer_names.empty() || !purposes_of(options).empty() ||
      options.revocation == Revocation::kLeaf)
    return std::nullopt;
  Statements more{"    "};
  const bool crls = asked::for_crls(options);
  more.add_if(
      !test_case.intermediates.empty(),
      R"(pool.addAll(x509.generateCertificates(new FileInputStream("intermediates.pem"))))");
  more.add_if(crls && !test_case.crls.empty(),
              R"(pool.addAll(x509.generateCRLs(new FileInputStream("crls.pem"))))");
  std::string policies;
  for (const Buffer& policy : options.initial_policy_set)
    policies += fmt::format("{}\"{}\"", policies.empty() ? "" : ", ", der::oid_to_string(policy));
  more.add_if(!policies.empty(),
              "inputs.setInitialPolicies(new HashSet<>(List.of(" + policies + ")))");
  more.add_if(options.initial_explicit_policy, "inputs.setExplicitPolicyRequired(true)");
  more.add_if(options.initial_policy_mapping_inhibit, "inputs.setPolicyMappingInhibited(true)");
  more.add_if(options.initial_any_policy_inhibit, "inputs.setAnyPolicyInhibited(true)");
  if (has_staple(test_case)) {
    more.text +=
        R"(    var staple = java.nio.file.Files.readString(new File("ocsp-responses.pem").toPath()).split("-----")[2];
    var checker = (PKIXRevocationChecker) CertPathBuilder.getInstance("PKIX").getRevocationChecker();
    checker.setOptions(EnumSet.of(PKIXRevocationChecker.Option.ONLY_END_ENTITY, PKIXRevocationChecker.Option.NO_FALLBACK));
    checker.setOcspResponses(Map.of(target.getCertificate(), Base64.getMimeDecoder().decode(staple)));
    checker.setOcspResponder(java.net.URI.create("none:none")); // So that nothing is fetched.
    inputs.addCertPathChecker(checker);
)";
  }
  constexpr std::size_t kLargestInt = 0x7fff'ffff;
  return Recipe{
      fmt::format(
          R"(cat > Verify.java <<'EOF'
import java.io.*;
import java.security.cert.*;
import java.util.*;

public class Verify {{
  public static void main(String[] arguments) throws IOException {{
    try {{
      verify();
      System.out.println("accepted");
    }} catch (java.security.GeneralSecurityException | RuntimeException e) {{
      System.out.println("rejected: " + e);
      System.exit(1);
    }}
  }}

  static void verify() throws IOException, java.security.GeneralSecurityException {{
    var x509 = CertificateFactory.getInstance("X.509");
    var anchors = new HashSet<TrustAnchor>();
    for (var each : x509.generateCertificates(new FileInputStream("anchors.pem")))
      anchors.add(new TrustAnchor((X509Certificate) each, null));
    var target = new X509CertSelector();
    target.setCertificate((X509Certificate) x509.generateCertificate(new FileInputStream("target.pem")));
    var pool = new ArrayList<Object>(List.of(target.getCertificate()));
    var inputs = new PKIXBuilderParameters(anchors, target);
{}    inputs.addCertStore(CertStore.getInstance("Collection", new CollectionCertStoreParameters(pool)));
    inputs.setDate(new Date({}000L));
    inputs.setRevocationEnabled({});
    inputs.setMaxPathLength({});
    CertPathBuilder.getInstance("PKIX").build(inputs);
  }}
}}
EOF
javac Verify.java
)",
          more.text, options.time.value_or(0), crls,
          options.max_chain_depth ? std::to_string(std::min(*options.max_chain_depth, kLargestInt))
                                  : "-1"),
      "java -Djdk.net.hosts.file=/dev/null Verify\n"};
}

std::optional<Recipe> mbedtls(const Implementation& library, const Case& test_case) {
  const path::Options& options = test_case.options;
  const auto purpose = asked::by_purpose(options, "", "1", "2");
  if (!asked::for_basics(options) || !purpose) return std::nullopt;
  Statements more;
  more.add_if(
      !purpose->empty(),
      R"(if (!error) error = mbedtls_x509_crt_check_extended_key_usage(&chain, "\x2b\6\1\5\5\7\3\)" +
          *purpose + "\", 8)");
  return Recipe{
      fmt::format(R"(cat > verify.c <<'EOF'
#include <mbedtls/x509_crt.h>
#include <psa/crypto.h>
#include <stdio.h>
#include <time.h>

/* The library has no input for the time, and calls this. */
time_t time(time_t *out) {{ return out ? *out = {0} : {0}; }}

int main(int argc, char **argv) {{
  static mbedtls_x509_crt chain, anchors;
  static mbedtls_x509_crl crls;
  psa_crypto_init();
  for (char **file = argv + 1; *file; file++) {{
    int error = **file == 'c' ? mbedtls_x509_crl_parse_file(&crls, *file)
                              : mbedtls_x509_crt_parse_file(**file == 'a' ? &anchors : &chain, *file);
    if (error) return printf("rejected: %s, error -%#x\n", *file, -error), 1;
  }}
  uint32_t flags;
  int error = mbedtls_x509_crt_verify(&chain, &anchors, &crls, {1}, &flags, NULL, NULL);
{2}  if (error) return printf("rejected: error -%#x, flags %#x\n", -error, flags), 1;
  puts("accepted");
}}
EOF
cc -o verify verify.c -lmbedx509 -l{3}
)",
                  options.time.value_or(0),
                  options.peer_names.empty() ? "NULL" : '"' + host(options) + '"', more.text,
                  library.version.starts_with("Mbed TLS 4") ? "tfpsacrypto" : "mbedcrypto"),
      run_on_der_files(test_case, true)};
}

std::optional<Recipe> nss(const Implementation& /*library*/, const Case& test_case) {
  const path::Options& options = test_case.options;
  const auto usage = asked::by_purpose(options, "Server", "Server", "Client");
  if (!usage || options.max_chain_depth || options.initial_policy_mapping_inhibit ||
      options.initial_any_policy_inhibit ||
      (!options.initial_policy_set.empty() && !options.initial_explicit_policy))
    return std::nullopt;
  std::string names;
  for (const path::PeerName& name : options.peer_names)
    names += fmt::format(" ||\n      CERT_VerifyCertName(target, \"{}\")", name.value);
  return Recipe{fmt::format(R"(cat > verify.c <<'EOF'
#include <cert.h>
#include <nss.h>
#include <ocsp.h>
#include <prerror.h>
#include <secoid.h>

/* The library judges an OCSP response by this clock, whatever time it is asked about. */
PRTime PR_Now(void) {{ return {0}000000; }}

static int rejected(const char *what) {{
  return printf("rejected: %s, %s\n", what, PR_ErrorToName(PR_GetError())), 1;
}}

int main(int argc, char **argv) {{
  NSS_NoDB_Init(NULL);
  SEC_RegisterDefaultHttpClient(NULL); /* So that nothing is fetched. */
  CERTCertDBHandle *store = CERT_GetDefaultCertDB();
  CERTCertList *anchors = CERT_NewCertList();
  CERTCertificate *target = NULL, *each;
  SECItem *staple = NULL;
  for (char **file = argv + 1; *file; file++) {{
    SECItem *der = SECITEM_AllocItem(NULL, NULL, 1 << 24);
    der->len = fread(der->data, 1, der->len, fopen(*file, "rb"));
    if (**file == 'o' && (staple = der)) continue;
    if (**file == 'c') {{
      if (!CERT_DecodeDERCrl(NULL, der, SEC_CRL_TYPE) || CERT_CacheCRL(store, der)) return rejected(*file);
      continue;
    }}
    if (!(each = CERT_NewTempCertificate(store, der, NULL, PR_FALSE, PR_TRUE))) return rejected(*file);
    if (**file == 'a') CERT_AddCertToListTail(anchors, each);
    if (**file == 't') target = each;
  }}
  CERTRevocationFlags revocation = {{0}};
  CERTValInParam in[5] = {{{{cert_pi_date, {{.scalar.time = PR_Now()}}}},
                          {{cert_pi_trustAnchors, {{.pointer.chain = anchors}}}},
                          {{cert_pi_revocationFlags, {{.pointer.revocation = &revocation}}}}}};
{1}  CERTValOutParam out = {{cert_po_end}};
  if (CERT_PKIXVerifyCert(target, certificateUsageSSL{2}, in, &out, NULL){3})
    return rejected("the chain");
  CERTCertTrust trust;
  CERT_DecodeTrustString(&trust, "CT,C,C");
  for (CERTCertListNode *node = CERT_LIST_HEAD(anchors); !CERT_LIST_END(node, anchors); node = CERT_LIST_NEXT(node))
    CERT_ChangeCertTrust(store, node->cert, &trust);
  if (staple && CERT_CacheOCSPResponseFromSideChannel(store, target, PR_Now(), staple, NULL))
    return rejected("the response");
  puts("accepted");
}}
EOF
cc -o verify verify.c $(pkg-config --cflags --libs nss)
)",
                            options.time.value_or(0), nss_inputs(options), *usage, names),
                run_on_der_files(test_case)};
}

std::optional<Recipe> wolfssl(const Implementation& /*library*/, const Case& test_case) {
  const path::Options& options = test_case.options;
  if (!asked::for_basics(options) || asked::by_purpose(options, "", "", "client") != "")
    return std::nullopt;
  Statements before;
  before.add_if(asked::for_crls(options), "wolfSSL_CTX_EnableCRL(context, WOLFSSL_CRL_CHECKALL)");
  if (asked::for_crls(options)) {
    before.text +=
        "#ifdef HAVE_CRL_IO\n  wolfSSL_CTX_SetCRL_IOCb(context, NULL); /* No fetching. "
        "*/\n#endif\n";
  }
  for (const char* call : {"EnableOCSPStapling(context)", "EnableOCSPMustStaple(context)",
                           "UseOCSPStapling(context, WOLFSSL_CSR_OCSP, 0)"})
    before.add_if(has_staple(test_case), std::string("wolfSSL_CTX_") + call);
  Statements more;
  more.add_if(!options.peer_names.empty(),
              "wolfSSL_check_domain_name(client, \"" + host(options) + "\")");
  return Recipe{fmt::format(R"(cat > verify.c <<'EOF'
/* Only a handshake takes intermediates as untrusted. So a TLS 1.2 client reads a ServerHello, a
   Certificate message and any stapled response from a file. If it then wants more, it has accepted them. */
#include <wolfssl/options.h>
#include <wolfssl/ssl.h>
#include <wolfssl/error-ssl.h>

static time_t now(time_t *out) {{ return out ? *out = {0} : {0}; }}
static unsigned char der[1 << 20], body[1 << 22], status[1 << 20] = {{22, [4] = 1}};
static unsigned char hello[48] = {{2, [4] = 3, 3, [39] = 0xc0, 0x2b, [43] = 4, 0, 5}};
static FILE *server;

static void put24(unsigned char *at, int n) {{ at[0] = n >> 16, at[1] = n >> 8, at[2] = n; }}
static void record(unsigned char *data, int size) {{
  for (int part; (part = size < 16384 ? size : 16384); data += part, size -= part)
    fprintf(server, "\26\3\3%c%c", part >> 8, part), fwrite(data, 1, part, server);
}}
static int receive(WOLFSSL *client, char *into, int size, void *unused) {{
  return (size = fread(into, 1, size, server)) ? size : WOLFSSL_CBIO_ERR_WANT_READ;
}}
static int discard(WOLFSSL *client, char *data, int size, void *unused) {{ return size; }}

int main(int argc, char **argv) {{
  wolfSSL_Init();
  wc_SetTimeCb(now);
  WOLFSSL_CTX *context = wolfSSL_CTX_new(wolfTLSv1_2_client_method());
  wolfSSL_CTX_set_verify(context, WOLFSSL_VERIFY_PEER, NULL);
{1}  int end = 7, stapled = 0;
  for (char **file = argv + 1; *file; file++) {{
    int size = fread(der, 1, sizeof der, fopen(*file, "rb")), taken = 1;
    if (**file == 'a') taken = wolfSSL_CTX_load_verify_buffer(context, der, size, WOLFSSL_FILETYPE_ASN1);
    else if (**file == 'c') taken = wolfSSL_X509_STORE_add_crl(wolfSSL_CTX_get_cert_store(context), wolfSSL_d2i_X509_CRL(NULL, der, size));
    else if (**file == 'o') put24(status + 1, size + 4), put24(status + 5, size), memcpy(status + 8, der, size), stapled = size + 8;
    else put24(body + end, size), memcpy(body + end + 3, der, size), end += 3 + size;
    if (taken != 1) return printf("rejected: %s, error %d\n", *file, taken), 1;
  }}
  body[0] = 11, put24(body + 1, end - 4), put24(body + 4, end - 7);
  server = tmpfile();
  hello[3] = stapled ? 44 : 38;
  record(hello, 4 + hello[3]), record(body, end), record(status, stapled);
  rewind(server);
  wolfSSL_CTX_SetIORecv(context, receive);
  wolfSSL_CTX_SetIOSend(context, discard);
  WOLFSSL *client = wolfSSL_new(context);
{2}  int error = wolfSSL_get_error(client, wolfSSL_connect(client));
  if (error == WOLFSSL_ERROR_WANT_READ) return puts("accepted"), 0;
  return printf("rejected: %d, %s\n", error, wolfSSL_ERR_reason_error_string(error)), 1;
}}
EOF
cc -o verify verify.c -lwolfssl
)",
                            options.time.value_or(0), before.text, more.text),
                run_on_der_files(test_case, true)};
}

}  // namespace dervish::differential::program
