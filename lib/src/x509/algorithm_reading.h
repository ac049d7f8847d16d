#pragma once

// What the readers of keys and signatures share.

#include <dervish/x509/algorithm.h>

namespace dervish::x509 {

// The entry of a table whose `id` is this one, or null.
template <class Table>
const typename Table::value_type* lookup(const Table& table, Bytes id) {
  for (const auto& entry : table) {
    if (entry.id == id) return &entry;
  }
  return nullptr;
}

// Has `read` read all of `input`, which lies in `owner`, and says whether the structure held.
template <class F>
bool read_all(Bytes input, const der::Element& owner, Diagnostics& log, F read) {
  const std::size_t losses = log.losses();
  der::Reader in(input, owner.whole(), &log);
  read(in);
  in.finish();
  const bool held = log.losses() == losses;
  log.restore_losses(losses);
  return held;
}

inline bool has_null_parameters(const AlgorithmIdentifier& id) {
  return id.parameters.tag() == der::kNull;
}

// The rules that RFC 4055's parameters break, which depend on what they belong to.
struct ParameterRules {
  Rule malformed;
  Rule default_encoded;
  Rule unlisted_hash;
};

// Nothing if they are malformed.
std::optional<PssParameters> read_pss_parameters(const AlgorithmIdentifier& id,
                                                 ParameterRules rules, Diagnostics& log);
bool read_oaep_parameters(const AlgorithmIdentifier& id, ParameterRules rules, Diagnostics& log);

// kNone unless it is SHA-1, SHA-2 or SHA-3.
crypto::Hash hash_named(const der::Oid& id);

// HashML-DSA, which is known only so that it can be objected to.
bool is_hash_ml_dsa(const der::Oid& id);

// Notes a key or signature that does not have `size` octets.
inline bool has_size(const der::BitString& bits, std::size_t size, Rule rule, Diagnostics& log) {
  if (bits.octets().size() == size) return true;
  log.note(rule, bits.whole(),
           std::to_string(bits.octets().size()) + " octets instead of " + std::to_string(size));
  return false;
}

}  // namespace dervish::x509
