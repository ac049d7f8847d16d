#include <dervish/path/validate.h>
#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>

#include <array>
#include <cstdlib>
#include <new>

#include "bench/inputs.h"

namespace {
std::size_t allocations = 0;
}

[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations;
  void* block = std::malloc(size);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*size*/) noexcept {
  std::free(block);
}

namespace dervish::bench {
namespace {

void parse(benchmark::State& state) {
  std::size_t made = 0;
  measure_parsing(state, [&made](Bytes der) {
    const std::size_t before = allocations;
    Diagnostics log;
    benchmark::DoNotOptimize(x509::decode_certificate(der, log));
    if (log.faults().empty()) made += allocations - before;
    return log.faults().empty();
  });
  state.counters["allocations"] = static_cast<double>(made);
}

void validate(benchmark::State& state) {
  const std::string anchor = input("anchor");
  const std::string intermediate = input("intermediate");
  const std::string target = input("target");
  path::Validator validator(std::array{as_bytes(anchor)}, {.time = kPkitsTime});
  measure(state, [&] {
    return validator.validate(as_bytes(target), std::array{as_bytes(intermediate)}).accepted;
  });
}

void look_up(benchmark::State& state) {
  const std::string der = input("crl");
  const std::string revoked = input("revoked");
  const x509::Certificate certificate = x509::parse_certificate(as_bytes(revoked)).value();
  measure(state, [&] {
    const Result<x509::Crl> crl = x509::parse_crl(as_bytes(der));
    return crl && crl->find(certificate.issuer, certificate.serial_number);
  });
  report_memory(state, der.size());
}

BENCHMARK(parse)->Unit(benchmark::kMicrosecond);
BENCHMARK(validate)->Unit(benchmark::kMicrosecond);
BENCHMARK(look_up)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace dervish::bench

BENCHMARK_MAIN();
