// Blind edits that make names of the hosts which a case already has.
#include <arpa/inet.h>

#include <algorithm>
#include <array>

#include <dervish/x509/certificate.h>

#include "conformance/der_tree/values.h"
#include "conformance/mutation/operators/spots.h"

namespace dervish::conformance::mutation {
namespace {

using path::Role;

// With the host in it, if its form has room for one.
Buffer sample_name(std::string_view host, Random& random) {
  const std::string name(host);
  const std::string mailbox = "user@" + name;
  const std::vector<Der> all{
      dns_name(name),
      dns_name("*." + name),
      dns_name("w*." + name),
      dns_name("xn--bcher-kva." + name),
      dns_name("a-b." + name),
      email_name(mailbox),
      uri_name("https://" + name + "/"),
      ip_name("2001:db8::1"),
      ip_name("::ffff:192.0.2.1"),
      other_name(dotted("1.3.6.1.5.5.7.8.7"), ia5("_imap." + name)),  // RFC 4985.
      other_name(dotted("1.3.6.1.4.1.311.20.2.3"), utf8(mailbox)),    // A user principal name.
      directory_name(named(name))};
  return random.pick(all);
}

Buffer sample_purpose(Random& random) {
  // The two of Server Gated Cryptography, and anyExtendedKeyUsage.
  if (random.one_in(3)) {
    return object_id(
        dotted(random.pick({"2.16.840.1.113730.4.1", "1.3.6.1.4.1.311.10.3.3", "2.5.29.37.0"})));
  }
  return object_id(dotted("1.3.6.1.5.5.7.3." + std::to_string(1 + random.below(10))));
}

// It is not critical, and none that RFC 5280 does not define: a library that knows such a one may
// rightly reject a case for it, and Dervish could not tell.
Buffer sample_extension(std::string_view host, Random& random) {
  const auto made = [](Bytes id, Parts items) {
    return sequence({object_id(id), octet_string(sequence(items))});
  };
  switch (random.below(4)) {
    case 0:
      return made(oid::kExtKeyUsage, {sample_purpose(random), sample_purpose(random)});
    case 1:
      return made(oid::kSubjectAltName, {sample_name(host, random), sample_name(host, random)});
    case 2:
      return made(oid::kIssuerAltName, {sample_name(host, random)});
    default:
      const std::string_view base = random.one_in(2) ? host : host.substr(host.find('.') + 1);
      const Der subtree = sequence({random.one_in(2) ? dns_name(base) : email_name(base)});
      return made(oid::kNameConstraints, {tagged(random.one_in(2) ? 0 : 1, {subtree})});
  }
}

bool is_printable(Bytes text) {
  return !text.empty() &&
         std::ranges::all_of(text, [](std::uint8_t c) { return c > ' ' && c < 0x7f; });
}

// Such as a host, a mailbox or a subtree of those.
std::size_t is_dotted(Role /*role*/, const DerTree& tree, DerTree::Index at) {
  const Bytes text = tree.content(at);
  return std::size_t{!tree[at].container && tree[at].tag != tags::kOid && is_printable(text) &&
                     as_text(text).find('.') != std::string_view::npos};
}

// A host that the case has somewhere, or that is below one of its subtrees.
std::string pick_host(Draft& draft) {
  const std::optional<Spot> spot = pick_spot(draft.test, draft.random, is_dotted);
  std::string host(spot ? as_text(spot->tree.content(spot->at)) : "example.com");
  host.erase(0, host.find_last_of("@/") + 1);
  return host.empty() || host.starts_with('.') ? "www" + host : host;
}

bool add_sample_extension(Draft& draft) {
  const std::string host = pick_host(draft);
  const Buffer extension = sample_extension(host, draft.random);
  return put_extension(draft, extension,
                       draft.random.pick({Role::kTarget, Role::kIntermediate, Role::kAnchor}));
}

// Of a subjectAltName, an issuerAltName or a subtree.
std::size_t is_general_name(Role /*role*/, const DerTree& tree, DerTree::Index at) {
  if ((tree[at].tag & tags::kContext) == 0) return 0;
  // From the name up to the extension, there are three levels or five.
  DerTree::Index top = at;
  for (int levels = 1; levels <= 5 && top != DerTree::kRoot; ++levels) {
    top = tree[top].parent;
    if (levels < 3 || !is_extension(tree, top)) continue;
    const Bytes id = tree.content(top + 1);
    return std::size_t{levels == 3 ? id == oid::kSubjectAltName || id == oid::kIssuerAltName
                                   : id == oid::kNameConstraints};
  }
  return 0;
}

bool change_name_form(Draft& draft) {
  std::optional<Spot> spot = pick_spot(draft.test, draft.random, is_general_name);
  if (!spot) return false;
  const std::string host = pick_host(draft);
  const Buffer name = sample_name(host, draft.random);
  if (draft.random.one_in(3)) {
    spot->tree.insert_before(spot->at, name);
  } else {
    spot->tree.replace(spot->at, name);
  }
  return spot->commit(draft);
}

// Libraries fall back on the commonName where the target has no alternative names.
bool put_host_in_subject(Draft& draft) {
  const std::string host = pick_host(draft);
  Diagnostics ignored;
  const Bytes target = draft.test.target;
  const Bytes subject = x509::decode_certificate(target, ignored).subject.whole();
  if (subject.empty()) return false;
  Spot spot{{}, DerTree(target)};
  DerTree& tree = spot.tree;
  tree.replace(node_at(tree, offset_in(target, subject)), named(host));
  for (DerTree::Index at = kTbs; at < tree.size(); ++at) {
    if (is_extension(tree, at) && tree.content(at + 1) == oid::kSubjectAltName &&
        !draft.random.one_in(4)) {
      tree.erase(at);
    }
  }
  return spot.commit(draft);
}

std::optional<path::PeerName> address_in(Bytes octets) {
  std::array<char, INET6_ADDRSTRLEN> text{};
  if (octets.size() != 4 && octets.size() != 16) return std::nullopt;
  ::inet_ntop(octets.size() == 4 ? AF_INET : AF_INET6, octets.data(), text.data(), text.size());
  return path::PeerName{x509::NameForm::kIpAddress, text.data()};
}

// Asks for a host, a mailbox or an address that the target has, or nearly has.
bool ask_for_own_name(Draft& draft) {
  constexpr std::uint8_t kAddress = tags::kContext | 7;
  const std::optional<Spot> spot =
      pick_spot(draft.test, draft.random, [](Role role, const DerTree& tree, DerTree::Index at) {
        if (role != Role::kTarget) return std::size_t{0};
        return tree[at].tag == kAddress ? 1 : is_dotted(role, tree, at);
      });
  if (!spot) return false;
  const Bytes content = spot->tree.content(spot->at);
  if (spot->tree[spot->at].tag == kAddress) {
    const std::optional<path::PeerName> address = address_in(content);
    if (address) draft.test.options.peer_names = {*address};
    return address.has_value();
  }
  std::string name(as_text(content));
  if (const std::size_t star = name.find('*'); star != std::string::npos)
    name.replace(star, 1, draft.random.pick({"a", "a", "a.b", "", "xn--bcher-kva", "A-1"}));
  if (draft.random.one_in(4))
    name = as_text(random_content(tags::kIa5String, as_bytes(name), draft.random));
  if (!is_printable(as_bytes(name))) return false;
  const bool mailbox = name.find('@') != std::string::npos;
  draft.test.options.peer_names = {
      {mailbox ? x509::NameForm::kRfc822Name : x509::NameForm::kDnsName, name}};
  return true;
}

}  // namespace

void add_blind_name_operators(Operators& all) {
  all.blind("own-name", 6, ask_for_own_name);
  all.blind("new-extension", 6, add_sample_extension);
  all.blind("name-form", 6, change_name_form);
  all.blind("host-in-subject", 3, put_host_in_subject);
}

}  // namespace dervish::conformance::mutation
