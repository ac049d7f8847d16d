#include <mbedtls/x509_crt.h>

#include "bench/inputs.h"

namespace dervish::bench {
namespace {

void parse(benchmark::State& state) {
  measure_parsing(state, [](Bytes der) {
    mbedtls_x509_crt certificate;
    mbedtls_x509_crt_init(&certificate);
    const int status = mbedtls_x509_crt_parse_der_nocopy(&certificate, der.data(), der.size());
    mbedtls_x509_crt_free(&certificate);
    return status == 0;
  });
}

BENCHMARK(parse)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace dervish::bench

BENCHMARK_MAIN();
