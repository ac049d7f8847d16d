// RFC 5280 4.2.1.10: names just inside and just outside a subtree, and faulty constraints.
#include "conformance/mutation/operators/vocabulary.h"

namespace dervish::conformance::mutation {
namespace {

// Three general names of one form.
struct Subtree {
  Der base;
  Der inside;
  Der outside;
};

// Hosts that resemble `domain` and are neither it nor below it.
std::string lookalike(const std::string& domain, Random& random) {
  return random.pick<std::string>({label(random) + domain, domain + ".test", domain + 's',
                                   "other-place" + domain.substr(domain.find('.'))});
}

Subtree dns_subtree(Random& random) {
  const std::string domain = host(random);
  const std::string inside =
      random.pick<std::string>({domain, label(random) + '.' + domain, "a.b." + domain});
  return {dns_name(domain), dns_name(random.one_in(3) ? recased(inside, random) : inside),
          dns_name(lookalike(domain, random))};
}

// For mailboxes and URIs, a constraint is one host, or with a leading dot all those below it.
struct Hosts {
  std::string base, inside, outside;

  explicit Hosts(Random& random) : base(host(random)), inside(base), outside(base) {
    const bool domain = random.one_in(2);
    (domain ? inside : outside).insert(0, label(random) + '.');
    if (random.one_in(2)) outside = lookalike(base, random);
    if (random.one_in(3)) inside = recased(inside, random);
    if (domain) base.insert(0, ".");
  }
};

Subtree email_subtree(Random& random) {
  const std::string user = label(random) + '@';
  const Hosts hosts(random);
  if (hosts.base.starts_with('.') || random.one_in(2)) {
    return {email_name(hosts.base), email_name(user + hosts.inside),
            email_name(user + hosts.outside)};
  }
  // 7.5: the local part is compared exactly.
  return {email_name(user + hosts.base), email_name(user + hosts.inside),
          email_name(random.pick<std::string>({user + hosts.outside, 'a' + user + hosts.base,
                                               recased(user, random) + hosts.base}))};
}

Subtree uri_subtree(Random& random) {
  const Hosts hosts(random);
  return {uri_name(hosts.base), uri_name(uri_at(hosts.inside, random)),
          uri_name(uri_at(hosts.outside, random))};
}

Subtree ip_subtree(Random& random) {
  const Buffer inside = random_octets(random.one_in(2) ? 4 : 16, random);
  const std::size_t prefix = 1 + random.below(8 * inside.size());
  const auto bit = [](std::size_t number) { return static_cast<std::uint8_t>(0x80 >> number % 8); };
  Buffer mask(inside.size());
  for (std::size_t number = 0; number < prefix; ++number) mask[number / 8] |= bit(number);
  Buffer network = inside;
  for (std::size_t i = 0; i < mask.size(); ++i) network[i] &= mask[i];
  Buffer outside = inside;
  const std::size_t differing = random.one_in(2) ? prefix - 1 : random.below(prefix);
  outside[differing / 8] ^= bit(differing);
  const der::Tag tag = der::context(7);
  return {element(tag, join({network, mask})), element(tag, inside), element(tag, outside)};
}

Subtree directory_subtree(Random& random) {
  const std::string word = "unit " + label(random);
  const auto unit = [](Bytes value) { return rdn(oid::kOrganizationalUnitName, value); };
  const Der base = unit(utf8(word));
  const Der more = rdn(oid::kCommonName, utf8("Test Subject"));
  const Der same = random.pick<Der>({base, base, unit(printable(word)),
                                     unit(utf8(recased(word, random))), unit(utf8(' ' + word))});
  const Der other = random.pick<Der>({unit(utf8(word + 's')), rdn(oid::kTitle, utf8(word)),
                                      join({more, base}), more,
                                      set_of({attribute(oid::kOrganizationalUnitName, utf8(word)),
                                              attribute(oid::kTitle, utf8(word))})});
  return {directory_name(test_name({base})),
          directory_name(test_name({same, random.one_in(2) ? more : Der{}})),
          directory_name(test_name({other}))};
}

// Constrains the leaf, whose one name of the subtree's form is inside the subtree or not.
void constrain(Site& at, bool permit, bool inside) {
  at.reset_names();
  const auto make =
      at.random.pick({dns_subtree, email_subtree, uri_subtree, ip_subtree, directory_subtree});
  const Subtree subtree = make(at.random);
  const Der& name = inside ? subtree.inside : subtree.outside;
  Certificate& leaf = at.chain.leaf;
  std::vector<Der> bases{subtree.base};
  // An issuer has to spell a name as its constraint does, but a verifier has to match any spelling.
  if (make == directory_subtree && permit && inside) {
    at.chain.options.strictness = Strictness::kVerifier;
  }
  const bool in_subject = make == directory_subtree && at.random.one_in(2);
  if (in_subject) {
    leaf.subject = der::Reader(name, nullptr).element(der::kItem).content().copy();
  } else {
    const Der other = make != dns_subtree && at.random.one_in(2) ? dns_name("other.test") : Der{};
    leaf.extensions.set(subject_alt_name({other, name}));
  }
  // Subjects are constrained too, so those that are not at issue are let in one by one.
  for (std::size_t below = in_subject ? 1 : 0; below < at.position; ++below) {
    if (make == directory_subtree && permit) {
      bases.push_back(directory_name(at.chain.at(below).subject));
    }
  }
  if (at.random.one_in(2)) std::swap(bases.front(), bases.back());
  Buffer list;
  for (const Der& base : bases) append(list, sequence({base}));
  at.extensions().set(
      extension(oid::kNameConstraints, sequence({tagged(permit ? 0 : 1, {list})})).critical());
}

Wrong<Extension> faulty_constraints(Random& random) {
  const std::string domain = host(random);
  const Der base = dns_name(domain);
  const auto raw = [](Parts fields) {
    return extension(oid::kNameConstraints, sequence(fields)).critical();
  };
  const auto of = [permit = random.one_in(2)](Bytes name) {
    return permit ? name_constraints({name}) : name_constraints({}, {name});
  };
  const Der distance = implicit(static_cast<unsigned>(random.below(2)), integer(1));
  const Buffer address = random_octets(random.pick<std::size_t>({0, 4, 7, 9, 16, 33}), random);
  return random.pick<Wrong<Extension>>({
      {kExtNameConstraintsNotCritical, of(base).noncritical()},
      {kExtNameConstraintsEmpty, raw({})},
      {kExtNameConstraintsListEmpty, raw({tagged(0, {}), tagged(1, {sequence({base})})})},
      {kExtNameConstraintsDistance, raw({tagged(1, {sequence({base, distance})})})},
      {kDerDefaultEncoded, raw({tagged(1, {sequence({base, implicit(0, integer(0))})})})},
      {kExtNameConstraintsDnsSyntax, of(dns_name(random.pick({".", "*.", "_", " "}) + domain))},
      {kExtNameConstraintsEmailSyntax, of(email_name(random.pick({"@", "a@b@", "*."}) + domain))},
      {kExtNameConstraintsUriSyntax, of(uri_name("http://" + domain))},
      {kExtNameConstraintsIpLength, of(element(der::context(7), address))},
      {kExtNameConstraintsIpMask, of(element(der::context(7), hex("c0000200 ff00ff00")))},
  });
}

}  // namespace

void add_name_constraint_operators(Operators& all) {
  all.twins("permitted-subtree", kIssuers, [](Site& at, bool broken) {
    constrain(at, true, !broken);
    return kPathNameNotPermitted;
  });
  all.twins("excluded-subtree", kIssuers, [](Site& at, bool broken) {
    constrain(at, false, broken);
    return kPathNameExcluded;
  });
  all.twins("constrained-email-attribute", kIssuers, [](Site& at, bool broken) {
    at.reset_names();
    const Hosts hosts(at.random);
    const std::string address = "user@" + (broken ? hosts.outside : hosts.inside);
    at.chain.leaf.subject = test_name({rdn(oid::kEmailAddress, ia5(address))});
    if (!broken) at.chain.leaf.extensions.set(subject_alt_name({email_name(address)}));
    at.extensions().set(name_constraints({email_name(hosts.base)}));
    return kPathNameNotPermitted;
  });
  all.breaks("faulty-constraints", kIssuers, [](Site& at) {
    at.reset_names();
    const auto [rule, constraints] = faulty_constraints(at.random);
    at.extensions().set(constraints);
    return rule;
  });
  all.breaks("constraints-in-leaf", kLeaf, [](Site& at) {
    at.extensions().set(name_constraints({dns_name(host(at.random))}));
    return kExtNameConstraintsNotCa;
  });
}

}  // namespace dervish::conformance::mutation
