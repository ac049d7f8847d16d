#include "differential/report/batches.h"

#include <bit>

#include <dervish/crypto/verifier.h>

#include "differential/peers/protocol.h"
#include "input/base64.h"

namespace dervish::differential {
namespace {

constexpr std::size_t kDigestOctets = 7;
constexpr std::size_t kBitsOctets = 8;
static_assert(Runner::kBatch <= 8 * kBitsOctets);

std::uint64_t number_in(Bytes octets) {
  std::uint64_t number = 0;
  for (const std::uint8_t octet : octets) number = number << 8 | octet;
  return number;
}

void append_number(Buffer& octets, std::uint64_t number, std::size_t size) {
  while (size-- != 0) octets.push_back(static_cast<std::uint8_t>(number >> 8 * size));
}

Answer right_answer(const CaseRun& case_run) {
  using enum conformance::Expected;
  const conformance::Expected expected = case_run.test_case.expected.verdict;
  if (expected == kUnknown) return case_run.verdicts[0].answer;
  return expected == kAccept ? Answer::kAccept : Answer::kReject;
}

}  // namespace

std::uint64_t digest_of(std::span<const CaseRun> batch) {
  std::string text;
  for (const CaseRun& case_run : batch) {
    text += write_request(0, case_run.test_case, false);
    text += to_string(right_answer(case_run));
  }
  return number_in(Bytes(crypto::sha256(as_bytes(text))).take(kDigestOctets));
}

std::uint64_t right_in(std::span<const CaseRun> batch, std::size_t implementation) {
  std::uint64_t bits = 0;
  for (std::size_t index = 0; index < batch.size(); ++index) {
    if (batch[index].verdicts.at(implementation).answer == right_answer(batch[index]))
      bits |= std::uint64_t{1} << index;
  }
  return bits;
}

BatchChanges compare_batches(const Batches& before, const Batches& now) {
  BatchChanges changes;
  for (const auto& [digest, right] : now) {
    const auto then = before.find(digest);
    if (then == before.end()) continue;
    ++changes.shared;
    changes.lost += static_cast<std::uint64_t>(std::popcount(then->second & ~right));
    changes.gained += static_cast<std::uint64_t>(std::popcount(right & ~then->second));
  }
  return changes;
}

std::string write_batches(const Batches& batches) {
  Buffer octets;
  for (const auto& [digest, right] : batches) {
    append_number(octets, digest, kDigestOctets);
    append_number(octets, right, kBitsOctets);
  }
  return input::encode_base64(octets);
}

std::optional<Batches> parse_batches(std::string_view text) {
  const auto octets = input::decode_base64(text);
  if (!octets || octets->size() % (kDigestOctets + kBitsOctets) != 0) return std::nullopt;
  Batches batches;
  for (Bytes rest = *octets; !rest.empty(); rest = rest.drop(kDigestOctets + kBitsOctets))
    batches[number_in(rest.take(kDigestOctets))] =
        number_in(rest.drop(kDigestOctets).take(kBitsOctets));
  return batches;
}

}  // namespace dervish::differential
