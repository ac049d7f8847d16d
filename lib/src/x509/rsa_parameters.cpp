// RSASSA-PSS-params and RSAES-OAEP-params (RFC 4055 3.1 and 4.1).

#include <dervish/x509/oids.h>

#include <array>

#include "x509/algorithm_reading.h"

namespace dervish::x509 {
namespace {

using crypto::Hash;
using der::Reader;

struct HashId {
  Bytes id;
  Hash hash;
  bool listed = true;  // In RFC 4055 2.1.
};
constexpr auto kHashes = std::to_array<HashId>({{oid::kSha256, Hash::kSha256},
                                                {oid::kSha384, Hash::kSha384},
                                                {oid::kSha512, Hash::kSha512},
                                                {oid::kSha224, Hash::kSha224},
                                                {oid::kSha1, Hash::kSha1},
                                                {oid::kSha3x224, Hash::kSha3x224, false},
                                                {oid::kSha3x256, Hash::kSha3x256, false},
                                                {oid::kSha3x384, Hash::kSha3x384, false},
                                                {oid::kSha3x512, Hash::kSha3x512, false}});

// Their DER was checked as ANY, so only the meaning is left.
class ParameterReader {
 public:
  ParameterReader(ParameterRules rules, Diagnostics& log) : rules_(rules), log_(log) {}

  // Both types start with a hash and a mask; `read_rest` reads what follows.
  std::optional<PssParameters> read(const AlgorithmIdentifier& id,
                                    void (ParameterReader::*read_rest)(Reader&)) {
    Diagnostics shape;
    const bool held = read_all(id.parameters.whole(), id.element, shape, [&](Reader& in) {
      in.sequence(der::kInner, [&](Reader& fields) {
        read_hashes(fields);
        (this->*read_rest)(fields);
      });
    });
    if (held && allowed_) return result_;
    log_.note(rules_.malformed, id.element.whole());
    return std::nullopt;
  }

  void read_salt_and_trailer(Reader& in) {
    optional(in, 2, Rule::kDerDefaultEncoded, [this](Reader& inner) {
      const std::int64_t length = inner.integer(der::kInner).clamped();
      allowed_ = allowed_ && length >= 0 && length <= std::int64_t{IssuerKey::kMaxRsaBits / 8};
      result_.salt_length = static_cast<int>(length);
      return length == 20;
    });
    optional(in, 3, rules_.default_encoded, [this](Reader& inner) {
      const bool is_one = inner.integer(der::kInner).clamped() == 1;
      allowed_ = allowed_ && is_one;
      return is_one;
    });
  }

  void read_label(Reader& in) {
    optional(in, 2, rules_.default_encoded, [this](Reader& inner) {
      const AlgorithmIdentifier source = AlgorithmIdentifier::read(inner, der::kInner);
      const bool specified =
          source.algorithm == oid::kPSpecified && source.parameters.tag() == der::kOctetString;
      allowed_ = allowed_ && specified;
      return specified && source.parameters.content().empty();
    });
  }

 private:
  // `read_value` says whether the value is the DEFAULT.
  template <class F>
  void optional(Reader& in, unsigned number, Rule if_default, F read_value) {
    if (!in.at(der::context(number))) return;
    bool is_default = false;
    const der::Element tagged =
        in.constructed(der::context_constructed(number), der::kInner,
                       [&](Reader& inner) { is_default = read_value(inner); });
    if (is_default) log_.note(if_default, tagged.whole());
  }

  Hash read_hash(Reader& in) {
    const AlgorithmIdentifier id = AlgorithmIdentifier::read(in, der::kInner);
    allowed_ = allowed_ && (!id.parameters || has_null_parameters(id));
    const HashId* known = lookup(kHashes, id.algorithm.content());
    if (id.algorithm && (known == nullptr || !known->listed)) {
      log_.note(rules_.unlisted_hash, id.element.whole(), oid::describe(id.algorithm.content()));
    }
    return known != nullptr ? known->hash : Hash::kNone;
  }

  void read_hashes(Reader& in) {
    optional(in, 0, rules_.default_encoded, [this](Reader& inner) {
      result_.hash = read_hash(inner);
      return result_.hash == Hash::kSha1;
    });
    optional(in, 1, rules_.default_encoded, [this](Reader& inner) {
      inner.sequence(der::kInner, [this](Reader& mask) {
        if (mask.oid(der::kInner) != oid::kMgf1) allowed_ = false;
        result_.mask_hash = read_hash(mask);
      });
      return result_.mask_hash == Hash::kSha1;
    });
  }

  ParameterRules rules_;
  Diagnostics& log_;
  PssParameters result_;
  bool allowed_ = true;
};

}  // namespace

Hash hash_named(const der::Oid& id) {
  const HashId* known = lookup(kHashes, id.content());
  return known != nullptr ? known->hash : Hash::kNone;
}

std::optional<PssParameters> read_pss_parameters(const AlgorithmIdentifier& id,
                                                 ParameterRules rules, Diagnostics& log) {
  return ParameterReader(rules, log).read(id, &ParameterReader::read_salt_and_trailer);
}

bool read_oaep_parameters(const AlgorithmIdentifier& id, ParameterRules rules, Diagnostics& log) {
  return ParameterReader(rules, log).read(id, &ParameterReader::read_label).has_value();
}

}  // namespace dervish::x509
