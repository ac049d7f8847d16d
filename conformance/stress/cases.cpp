#include "conformance/stress/cases.h"

#include <dervish/der/writer.h>
#include <dervish/x509/extensions.h>
#include <dervish/x509/oids.h>

#include <algorithm>
#include <string>
#include <vector>

#include "conformance/builder/chain.h"

namespace dervish::conformance::stress {
namespace {

using namespace build;

// Clear of the numbers that a Chain gives its own certificates.
constexpr unsigned kFirstNumber = 1000;

Certificate numbered_authority(unsigned index) {
  return Certificate::authority("Authority " + std::to_string(index), kFirstNumber + index);
}

}  // namespace

Case cross_signed_mesh(unsigned authorities, Mesh kind) {
  std::vector<Certificate> members;
  members.reserve(authorities);
  for (unsigned i = 0; i < authorities; ++i) members.push_back(numbered_authority(i));
  Chain chain;
  chain.set_intermediates(0);
  chain.leaf.issued_by(members.front());
  if (kind == Mesh::kForbidden) {
    chain.anchor.extensions.add(name_constraints({}, {dns_name("example.com")}));
  }
  Case made = chain.to_case();
  for (const Certificate& subject : members) {
    for (const Certificate& issuer : members) {
      if (&subject != &issuer) made.intermediates.push_back(subject.encode(issuer));
    }
  }
  if (kind != Mesh::kUntrusted) made.intermediates.push_back(members.back().encode(chain.anchor));
  return made;
}

Case layered_issuers(unsigned depth, unsigned width) {
  Chain chain;
  chain.set_intermediates(0);
  chain.leaf.issued_by(numbered_authority(0));
  for (unsigned level = 0; level < depth; ++level) {
    for (unsigned copy = 0; copy < width; ++copy) {
      Certificate& made = chain.other_intermediates.emplace_back(numbered_authority(level));
      made.serial = integer(std::int64_t{1'000} * (level + 1) + copy);
      made.issued_by(numbered_authority(depth == 1 ? 0 : level + 1));
    }
  }
  return chain.to_case();
}

Case impostors(unsigned count) {
  Chain chain;
  Case made = chain.to_case();
  made.intermediates.clear();
  for (unsigned i = 0; i < count; ++i) {
    chain.ca().key.index = kFirstNumber + i;
    made.intermediates.push_back(chain.ca().encode(chain.anchor));
  }
  return made;
}

Case names_against_constraints(unsigned count) {
  Der names;
  Der subtrees;
  for (unsigned i = 0; i < count; ++i) {
    const Der name = dns_name("host" + std::to_string(i) + ".example.com");
    append(names, name);
    append(subtrees, sequence({name}));
  }
  Chain chain;
  chain.leaf.extensions.set(subject_alt_name({names}));
  chain.ca().extensions.add(
      extension(oid::kNameConstraints, sequence({tagged(0, {subtrees})})).critical());
  return chain.to_case();
}

Case multiplying_policies(unsigned depth, unsigned width) {
  Der policies;
  Der mappings;
  for (unsigned from = 1; from <= width; ++from) {
    append(policies, policy(test_policy(from)));
    for (unsigned to = 1; to <= width; ++to) {
      append(mappings, mapping(test_policy(from), test_policy(to)));
    }
  }
  Chain chain;
  chain.set_intermediates(depth);
  for (Certificate& ca : chain.intermediates) {
    ca.extensions.add(certificate_policies({policies})).add(policy_mappings({mappings}));
  }
  chain.leaf.extensions.add(certificate_policies({policies}));
  chain.options.initial_explicit_policy = true;
  return chain.to_case();
}

Case revocation_along(unsigned authorities) {
  Chain chain;
  chain.set_intermediates(authorities);
  chain.add_crls();
  return chain.to_case();
}

Case crl_signer_cycle(unsigned signers) {
  Chain chain;
  chain.set_intermediates(0);
  chain.options.revocation = path::Revocation::kChain;
  const auto delegate = [](Certificate& certificate, unsigned to) {
    const Der signer = directory_name(numbered_authority(to).subject);
    certificate.extensions.add(crl_distribution_points({distribution_point({}, {}, signer)}));
  };
  delegate(chain.leaf, 0);
  for (unsigned i = 0; i < signers; ++i) {
    Certificate& signer = chain.other_intermediates.emplace_back(numbered_authority(i));
    signer.issued_by(chain.anchor);
    delegate(signer, (i + 1) % signers);
    Crl& crl = chain.crls.emplace_back();
    crl.issued_by(signer);
    crl.extensions.add(issuing_distribution_point({.indirect = true}));
  }
  return chain.to_case();
}

Case deep_nesting(std::size_t depth) {
  // From the inside out and backwards, so that no level moves the others.
  Der nested;
  for (std::size_t level = 0; level < depth; ++level) {
    std::size_t length = nested.size();
    if (length >= 0x80) {
      const std::size_t start = length;
      for (; length != 0; length >>= 8) nested.push_back(length & 0xff);
      length = 0x80 | (nested.size() - start);
    }
    nested.push_back(static_cast<std::uint8_t>(length));
    nested.push_back(der::kSequence.first_octet());
  }
  std::reverse(nested.begin(), nested.end());
  Chain chain;
  chain.leaf.extensions.set(subject_alt_name({other_name(test_policy(1), nested)}));
  return chain.to_case();
}

Case huge_length() {
  Chain chain;
  chain.leaf.serial = hex("02 84 ff ff ff ff 01");
  return chain.to_case();
}

Case huge_key(std::size_t bits) {
  Chain chain;
  chain.ca().key = {KeyKind::kRsa2048};
  const Der key = sequence({unsigned_integer(Buffer(bits / 8, 0xff)), integer(65537)});
  chain.ca().public_key_info = sequence({chain.ca().key.public_key_algorithm(), bit_string(key)});
  return chain.to_case();
}

Case long_crl(std::size_t entries) {
  Chain chain;
  chain.add_crls();
  const Der rest =
      join({moment(kNow - kDay),
            sequence({sequence({object_id(oid::kReasonCode), octet_string(enumerated(1))})})});
  der::Writer list;
  list.sequence([&] {
    for (std::size_t i = 1; i <= entries; ++i) {
      list.sequence([&] {
        // Eight octets each and in no order, as random serial numbers are.
        constexpr std::uint64_t kScatter = 0x9e37'79b9'7f4a'7c15;
        if (i < entries) list.integer(static_cast<std::int64_t>(i * kScatter >> 2 | 1ULL << 62));
        if (i == entries) list.raw(chain.leaf.serial);
        list.raw(rest);
      });
    }
  });
  chain.crls.front().raw_entries = list.take();
  return chain.to_case();
}

}  // namespace dervish::conformance::stress
