// What every object has: extensions, keys, serial numbers and times.

#include "conformance/mutation/variations/parts.h"
#include "input/ber.h"

namespace dervish::conformance::mutation {
namespace {

// To each object that has extensions, and does not have these.
bool add_extensions(Chain& chain, const std::vector<Extension>& added, Side side) {
  for (Signed* object : objects_of(chain)) {
    std::vector<Extension>& list = object->extensions.list;
    if (has(*object, added.front().id)) return false;
    if (!list.empty())
      list.insert(side == Side::kBefore ? list.begin() : list.end(), added.begin(), added.end());
  }
  return true;
}

void add_extension_lists(Variations& all) {
  all.add_on_either_side(
      "extension",
      [](Chain& chain, Side side) {
        return add_extensions(chain, {extension(idle_id(1), null())}, side);
      },
      Demand::kLittle);
  all.add_plain("extensions-reversed", [](Chain& chain) {
    for (Signed* object : objects_of(chain)) std::ranges::reverse(object->extensions.list);
    return true;
  });
  all.add_large("40-extensions", [](Chain& chain) {
    std::vector<Extension> added(40);
    for (std::size_t number = 100; Extension & each : added)
      each = extension(idle_id(number++), null());
    return add_extensions(chain, added, Side::kBefore);
  });
  // Past what two octets of length can say.
  all.add_large("70000-octets", [](Chain& chain) {
    std::vector<Extension>& list = chain.leaf.extensions.list;
    if (list.empty() || has(chain.leaf, idle_id(2))) return false;
    list.insert(list.begin(), extension(idle_id(2), octet_string(Der(70'000, 1))));
    return true;
  });
  all.add_plain("web-extensions", [](Chain& chain) {
    const Extension access = authority_info_access(
        {access_description(oid::kOcsp, uri_name("http://ocsp.example.com/")),
         access_description(oid::kCaIssuers, uri_name("http://ca.example.com/ca.der"))});
    if (anyone_has(chain, {access.id, oid::kNoRevAvail, timestamps({}).id})) return false;
    for (Certificate* each : certificates_below_anchors(chain)) {
      if (each->extensions.list.empty()) return false;
      each->extensions.add(access);
    }
    const std::int64_t logged = *chain.options.time - kDay;
    chain.leaf.extensions.add(timestamps({timestamp(logged), timestamp(logged - 1)}));
    return !has(chain.leaf, precertificate_poison().id);
  });
}

void add_key_identifiers(Variations& all) {
  all.add("no-key-identifiers", [](Chain& chain) {
    for (Signed* object : objects_of(chain))
      object->extensions.remove(oid::kAuthorityKeyIdentifier).remove(oid::kSubjectKeyIdentifier);
    return is_forgiving(chain) && !anyone_has(chain, {oid::kDeltaCrlIndicator});
  });
  all.add("issuer-and-serial", [](Chain& chain) {
    if (!is_one_line(chain)) return false;
    for (std::size_t position = 0; position <= chain.intermediates.size(); ++position) {
      const Certificate& issuer = chain.at(position + 1);
      if (!has(chain.at(position), oid::kAuthorityKeyIdentifier)) return false;
      chain.at(position).extensions.set(authority_key_id(
          issuer.key.identifier(), directory_name(chain.at(position + 2).subject), issuer.serial));
    }
    return true;
  });
}

// Gives the certificate at `position` another key, which signs in this way.
void add_algorithm(Variations& all, const std::string& name, std::size_t position, KeyKind kind,
                   const Signing& how = {}) {
  all.add(name, [=](Chain& chain) {
    using namespace x509::key_usage;
    const unsigned of_ca =
        kKeyCertSign | kCrlSign | (chain.responses.empty() ? 0 : kDigitalSignature);
    const Key old = chain.at(position).key;
    const auto is_odd = [](const Signed* each) {
      return each->tbs_algorithm || each->outer_algorithm;
    };
    const bool applies =
        is_one_line(chain) && !chain.at(position).public_key_info &&
        chain.options.signature_algorithms.empty() &&
        std::ranges::none_of(objects_of(chain), is_odd) && old.kind == KeyKind::kP256 &&
        has_just(chain.at(position), key_usage(position == 0 ? kDigitalSignature : of_ca)) &&
        std::ranges::count(certificates_of(chain), old, &Certificate::key) == 1 &&
        std::ranges::count(certificates_of(chain), Key{kind}, &Certificate::key) == 0;
    if (kind != KeyKind::kP256) chain.at(position).key = {kind};
    for (std::size_t below = 0; below <= chain.intermediates.size() + 1; ++below) {
      if (&chain.at(below + 1) == &chain.at(position)) chain.at(below).signing = how;
    }
    for (Crl& crl : chain.crls) {
      if (&chain.at(crl.position + 1) == &chain.at(position)) crl.signing = how;
    }
    return applies;
  });
}

void add_algorithms(Variations& all) {
  constexpr std::size_t kAtAnchor = 99;
  add_algorithm(all, "rsa-target", 0, KeyKind::kRsa2048);
  add_algorithm(all, "rsa-issuer", 1, KeyKind::kRsa2048);
  add_algorithm(all, "pss-issuer", 1, KeyKind::kRsa2048, {.pss = true});
  add_algorithm(all, "ed25519-issuer", 1, KeyKind::kEd25519);
  add_algorithm(all, "p384-anchor", kAtAnchor, KeyKind::kP384, {crypto::Hash::kSha384});
}

// The same octets go before each, so those that were equal are, and no others.
void add_serials(Variations& all) {
  for (const auto& [name, start] : {std::pair("long-serials", hex("7f" + repeat("a5", 17))),
                                    {"high-bit-serials", hex("00ff a5a5 a5a5 a5")}}) {
    all.add(name, [prefix = start](Chain& chain) {
      bool applies = !mentions_directory_name(chain);
      const auto lengthen = [&](Der& serial) {
        const Bytes old = input::ber::read(serial).contents;
        applies =
            applies && old.size() <= 2 && serial == unsigned_integer(old) && serial != integer(0);
        serial = element(der::kInteger, join({prefix, old}));
      };
      for (Certificate* each : certificates_of(chain)) lengthen(each->serial);
      for (Certificate* each : responders_of(chain)) lengthen(each->serial);
      for (OcspResponse& response : chain.responses) {
        for (OcspAnswer& answer : response.answers) {
          if (answer.serial) lengthen(*answer.serial);
        }
      }
      for (Crl& crl : chain.crls) {
        for (CrlEntry& entry : crl.entries) lengthen(entry.serial);
      }
      return applies;
    });
  }
}

// Every time moves along with that of the validation.
bool move_to(Chain& chain, std::int64_t now) {
  // Those of a response lie inside its status and its extensions too.
  if (!chain.responses.empty()) return false;
  const std::int64_t shift = now - *std::exchange(chain.options.time, now);
  std::vector<Der*> times;
  for (Certificate* each : certificates_of(chain))
    times.insert(times.end(), {&each->not_before, &each->not_after});
  for (Crl& crl : chain.crls) {
    times.insert(times.end(), {&crl.this_update, &crl.next_update});
    for (CrlEntry& entry : crl.entries) times.push_back(&entry.date);
  }
  return std::ranges::all_of(times, [shift](Der* each) {
    const std::int64_t moved = seconds_in(*each).value_or(-shift) + shift;
    *each = moment(moved);
    return moved > 0 && moved < 3 * der::kYear2050;
  });
}

void add_times(Variations& all) {
  all.add_plain("leap-day", [](Chain& chain) { return move_to(chain, 1'835'438'400); });
  all.add("in-2038", [](Chain& chain) { return move_to(chain, std::int64_t{1} << 31); });
  all.add("in-2050", [](Chain& chain) { return move_to(chain, der::kYear2050); });
  // RFC 5280 4.1.2.5 has this date for "never". The leaf then outlives its issuers.
  all.add("target-never-expires", [](Chain& chain) {
    const Der old = std::exchange(chain.leaf.not_after, moment(253'402'300'799));
    return seconds_in(old) > chain.options.time && chain.other_intermediates.empty();
  });
}

}  // namespace

void vary_fields(Variations& all) {
  add_extension_lists(all);
  add_key_identifiers(all);
  add_algorithms(all);
  add_serials(all);
  add_times(all);
}

}  // namespace dervish::conformance::mutation
