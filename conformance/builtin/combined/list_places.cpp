// What decides the verdict stands first, in the middle and last in a list inside one object.

#include "conformance/builtin/combined/family.h"

namespace dervish::conformance::builtin::tables {
namespace {

// Fills the list up to `count` with unknown extensions, and has this one at `index`.
void place_extension(Extensions& extensions, const Extension& placed, std::size_t index,
                     std::size_t count) {
  extensions.remove(placed.id);
  while (extensions.list.size() + 1 < count) {
    extensions.add(extension(filler_id(extensions.list.size()), null()));
  }
  extensions.add(placed);
  move_item(extensions.list, count - 1, index);
}

void add_extension_places(const Family& family) {
  struct Decider {
    const char* name;
    Rule rule;
    Place place;
    Extension bad, good;
    Companions companions;
  };
  const Extension unknown = extension(kUnknownId, null());
  for (const Decider& each : std::vector<Decider>{
           {"leaf", kExtUnknownCritical, kLeaf, unknown.critical(), unknown},
           {"ca", kExtUnknownCritical, kCa, unknown.critical(), unknown},
           {"crl", kCrlUnknownCritical, kCrl, unknown.critical(), unknown},
           {"entry", kCrlEntryUnknownCritical, kEntry, unknown.critical(), unknown},
           {"ca",
            kPathNotCa,
            kCa,
            basic_constraints(false),
            basic_constraints(true),
            {kExtKeyUsageCertSignWithoutCa}},
           {"ca", kPathNoCertSign, kCa, key_usage(kCrlSign), key_usage(kKeyCertSign)},
           {"ca", kPathNameExcluded, kCa, name_constraints({}, {dns_name("example.com")}),
            name_constraints({}, {dns_name("example.net")})},
           {"leaf", kTargetPurpose, kLeaf, extended_key_usage({oid::kClientAuth}),
            extended_key_usage({oid::kServerAuth})}}) {
    Chain chain = line_of(1);
    if (each.rule == kTargetPurpose) chain.options.purposes = {oid::kServerAuth.bytes().copy()};
    if (each.place >= kCrl) chain.add_crls();
    if (each.place == kEntry) chain.crls[0].revoke(integer(7));
    Extensions& extensions = Spot{chain, each.place}.extensions();
    for (const std::size_t count : {7U, 40U}) {
      for (const ListPlace& at : places_among(count)) {
        if (count == 40 && at.index != 39) continue;
        const std::string name = each.name + ("-extension." + at.name);
        place_extension(extensions, each.bad, at.index, count);
        family.breaks(each.rule, name, chain, each.companions);
        place_extension(extensions, each.good, at.index, count);
        family.keeps(each.rule, name, chain);
      }
    }
  }
  for (const auto& [first, second] :
       {std::pair(0U, 1U), {0U, 11U}, {5U, 6U}, {5U, 11U}, {10U, 11U}}) {
    for (const Extension& twice : {unknown, key_usage(kDigitalSignature)}) {
      Chain chain = line_of(1);
      place_extension(chain.leaf.extensions, twice, first, 11);
      move_item(chain.leaf.extensions.add(twice).list, 11, second);
      family.breaks(kExtDuplicate,
                    oid::describe(twice.id) + ".at-" + std::to_string(first) + "-and-" +
                        std::to_string(second),
                    chain);
    }
  }
}

// Identifiers that a careless comparison takes for `id`, whose last arc is below 128.
std::vector<std::pair<std::string, Buffer>> nearly(Bytes id) {
  const Bytes stem = id.take(id.size() - 1);
  const Bytes last = id.drop(stem.size());
  Buffer other_start = id.copy();
  other_start[0] ^= 1;
  return {{"longer", join({id, hex("01")})},
          {"shorter", stem.copy()},
          {"other-start", other_start},
          {"plus-256", join({stem, hex("82"), last})},
          {"plus-2-to-32", join({stem, hex("90 80 80 80"), last})},
          {"plus-2-to-64", join({stem, hex("82 80 80 80 80 80 80 80 80"), last})}};
}

void add_near_identifiers(const Family& family) {
  for (const auto& [name, id] : nearly(oid::kBasicConstraints)) {
    const Extension fake = extension(id, *basic_constraints(true).value);
    Chain chain = line_of(1);
    chain.ca().extensions.add(fake);
    family.keeps(kExtDuplicate, "identifier-" + name, chain);
    chain.ca().extensions.remove(oid::kBasicConstraints);
    family.breaks(kPathNotCa, "identifier-" + name, chain, {kExtKeyUsageCertSignWithoutCa});
    chain.ca().extensions.set(basic_constraints(true)).set(fake.critical());
    family.breaks(kExtUnknownCritical, "identifier-" + name, chain);
  }
  for (const char* id : {"2.5.29.99", "1.3.6.1.5.5.7.1.127"}) {
    Chain chain = line_of(1);
    chain.leaf.extensions.add(extension(dotted(id), null()).critical());
    family.breaks(kExtUnknownCritical, std::string("identifier-") + id, chain);
  }
  Chain chain = line_of(1);
  chain.options.purposes = {oid::kServerAuth.bytes().copy()};
  for (const Bytes real : {oid::kServerAuth.bytes(), oid::kAnyExtendedKeyUsage.bytes()}) {
    for (const auto& [name, id] : nearly(real)) {
      chain.leaf.extensions.set(extended_key_usage({id}));
      family.breaks(kTargetPurpose, oid::describe(real) + "-" + name, chain);
    }
  }
}

// 4.2.1.12
void add_purpose_places(const Family& family) {
  const std::vector<Bytes> purposes = {oid::kServerAuth,   oid::kClientAuth,
                                       oid::kCodeSigning,  oid::kEmailProtection,
                                       oid::kTimeStamping, oid::kOcspSigning};
  for (const Bytes asked : purposes) {
    Chain chain = line_of(1);
    chain.options.purposes = {asked.copy()};
    const std::string name = oid::describe(asked);
    for (const Bytes listed : purposes) {
      chain.leaf.extensions.set(
          extended_key_usage({listed}).critical(listed == oid::kTimeStamping));
      if (listed == asked) {
        family.keeps(kTargetPurpose, name + ".alone", chain);
      } else {
        family.breaks(kTargetPurpose, name + ".only-" + oid::describe(listed), chain);
      }
    }
    if (asked == oid::kTimeStamping) continue;  // RFC 3161 lets it have no neighbours.
    const std::size_t count = asked == oid::kServerAuth ? 33 : 3;
    const auto list = [&](std::size_t index) {
      Der all;
      for (std::size_t i = 0; i < count; ++i)
        append(all, object_id(i == index ? asked.copy() : filler_id(i)));
      chain.leaf.extensions.set(extended_key_usage({}).with_value(sequence({all})));
      return chain;
    };
    for (const ListPlace& at : places_among(count)) {
      family.keeps(kTargetPurpose, name + "." + at.name, list(at.index));
    }
    family.breaks(kTargetPurpose, name + ".none-of-" + std::to_string(count), list(count));
  }
}

// 4.2.1.3
void add_usage_bits(const Family& family) {
  const Companions odd = {kKeyUsageUnsuited, kKeyUsageBothOnly};
  for (unsigned bit = kDigitalSignature; bit <= kDecipherOnly; bit <<= 1) {
    const std::string name = x509::key_usage::to_string(bit);
    Chain chain = line_of(1);
    if (bit != kKeyCertSign) {
      chain.ca().extensions.set(key_usage(bit));
      family.breaks(kPathNoCertSign, "only-" + name, chain, odd);
      chain.ca().extensions.set(key_usage(bit | kKeyCertSign));
      family.keeps(kPathNoCertSign, "beside-" + name, chain, odd);
    }
    chain = line_of(1);
    chain.options.key_usage = bit;
    if (bit == kKeyEncipherment || bit == kDataEncipherment) chain.leaf.key = {KeyKind::kRsa2048};
    if (bit == kKeyCertSign) make_authority(chain.leaf);
    chain.leaf.extensions.set(key_usage(bit >= kEncipherOnly ? bit | kKeyAgreement : bit));
    family.keeps(kTargetKeyUsage, name, chain);
    const unsigned others = kDigitalSignature | kNonRepudiation | kKeyEncipherment |
                            kDataEncipherment | kKeyAgreement | kCrlSign;
    chain.leaf.extensions.set(key_usage(others & ~bit));
    family.breaks(kTargetKeyUsage, "others-than-" + name, chain, odd);
  }
}

// 7.1. The key identifiers stay right, so that the name alone decides.
void add_name_places(const Family& family) {
  const auto unit = [](const std::string& value) {
    return attribute(oid::kOrganizationalUnitName, utf8(value));
  };
  const auto name_of = [](const std::vector<Der>& attributes, bool one_rdn) {
    std::vector<Der> items = attributes;
    if (one_rdn) std::ranges::sort(items);
    Der all;
    for (const Der& item : items) append(all, one_rdn || item.empty() ? item : set_of({item}));
    return one_rdn ? test_name({element(der::kSet, all)}) : sequence({all});
  };
  for (const auto& [where, position, one_rdn] : {std::tuple("rdn-of-ca", 1U, false),
                                                 {"rdn-of-anchor", 2U, false},
                                                 {"attribute", 1U, true}}) {
    std::vector<Der> attributes;
    for (const char* value : {"1 unit a", "2 unit a", "3 unit a", "4 unit a", "5 unit a"})
      attributes.push_back(unit(value));
    Chain chain = line_of(1);
    chain.at(position).subject = name_of(attributes, one_rdn);
    family.keeps(kPathNoIssuer, where, chain);
    for (const ListPlace& at : places_among(attributes.size())) {
      const std::string value = std::to_string(at.index + 1) + " unit ";
      const auto issued = [&, place = position, merged = one_rdn](const Der& instead) {
        std::vector<Der> changed = attributes;
        changed[at.index] = instead;
        chain.at(place - 1).issuer = name_of(changed, merged);
        return chain;
      };
      const std::string name = where + ("." + at.name);
      for (const auto& [how, instead] : std::vector<std::pair<const char*, Der>>{
               {".first-character", unit("0 unit a")},
               {".last-character", unit(value + "b")},
               {".longer", unit(value + "aa")},
               {".other-type", attribute(oid::kTitle, utf8(value + "a"))},
               {".absent", {}}}) {
        family.breaks(kPathNoIssuer, name + how, issued(instead));
      }
      family.keeps(kPathNoIssuer, name + ".other-case", issued(unit(value + "A")),
                   {kPathIssuerEncodingDiffers});
    }
    attributes.push_back(unit("6 unit a"));
    chain.at(position - 1).issuer = name_of(attributes, one_rdn);
    family.breaks(kPathNoIssuer, where + std::string(".one-more"), chain);
  }
}

}  // namespace

void add_list_places(CaseList& v) {
  const Family family(v, "list");
  add_extension_places(family);
  add_near_identifiers(family);
  add_purpose_places(family);
  add_usage_bits(family);
  add_name_places(family);
}

}  // namespace dervish::conformance::builtin::tables
