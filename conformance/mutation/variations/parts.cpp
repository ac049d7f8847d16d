#include "conformance/mutation/variations/parts.h"

#include <dervish/der/time.h>

#include "conformance/der_tree/tree.h"
#include "input/ber.h"

namespace dervish::conformance::mutation {

void Variations::add(std::string name, std::function<bool(Chain&)> edit) {
  list.push_back({std::move(name), std::move(edit)});
}

void Variations::add_large(std::string name, std::function<bool(Chain&)> edit) {
  list.push_back({std::move(name), std::move(edit), Demand::kSize});
}

void Variations::add_plain(std::string name, std::function<bool(Chain&)> edit) {
  list.push_back({std::move(name), std::move(edit), Demand::kLittle});
}

void Variations::add_on_either_side(const std::string& name,
                                    const std::function<bool(Chain&, Side)>& edit, Demand demand) {
  for (const auto& [word, side] : {std::pair("-before", Side::kBefore), {"-after", Side::kAfter}})
    list.push_back(
        {name + word, [edit, on = side](Chain& chain) { return edit(chain, on); }, demand});
}

std::vector<Certificate*> certificates_below_anchors(Chain& chain) {
  std::vector<Certificate*> all{&chain.leaf};
  for (Certificate& each : chain.intermediates) all.push_back(&each);
  for (Certificate& each : chain.other_intermediates) all.push_back(&each);
  return all;
}

std::vector<Certificate*> certificates_of(Chain& chain) {
  std::vector<Certificate*> all = certificates_below_anchors(chain);
  all.push_back(&chain.anchor);
  for (Certificate& each : chain.other_anchors) all.push_back(&each);
  return all;
}

std::vector<Signed*> objects_of(Chain& chain) {
  const std::vector<Certificate*> certificates = certificates_of(chain);
  std::vector<Signed*> all(certificates.begin(), certificates.end());
  for (Crl& each : chain.crls) all.push_back(&each);
  for (OcspResponse& each : chain.responses) all.push_back(&each);
  return all;
}

std::vector<Certificate*> responders_of(Chain& chain) {
  std::vector<Certificate*> all;
  for (OcspResponse& response : chain.responses) {
    if (response.delegate) all.push_back(&*response.delegate);
    for (Certificate& other : response.other_certs) all.push_back(&other);
  }
  return all;
}

bool has_just(const Signed& object, const Extension& extension) {
  const Extension* found = object.extensions.find(extension.id);
  return found != nullptr && found->flag == extension.flag && found->value == extension.value;
}

bool anyone_has(Chain& chain, std::initializer_list<Bytes> ids) {
  return std::ranges::any_of(objects_of(chain), [ids](const Signed* object) {
    return std::ranges::any_of(ids, [object](Bytes id) { return has(*object, id); });
  });
}

bool mentions(Chain& chain, const std::function<bool(Bytes element)>& wanted) {
  Der all = join({joined(chain.options.initial_permitted_subtrees),
                  joined(chain.options.initial_excluded_subtrees)});
  const auto take = [&all](const Extensions& extensions) {
    for (const Extension& each : extensions.list) {
      if (each.value) append(all, sequence({*each.value}));
    }
  };
  for (const Signed* object : objects_of(chain)) take(object->extensions);
  for (const Crl& crl : chain.crls) {
    for (const CrlEntry& entry : crl.entries) take(entry.extensions);
  }
  const DerTree tree(all);
  for (DerTree::Index index = 1; index < tree.size(); ++index) {
    if (wanted(tree.whole(index))) return true;
  }
  return false;
}

bool mentions_directory_name(Chain& chain) {
  return mentions(chain, [tag = directory_name({})[0]](Bytes each) { return each[0] == tag; });
}

bool is_one_line(Chain& chain) {
  return chain.other_intermediates.empty() && chain.other_anchors.empty() &&
         std::ranges::none_of(objects_of(chain), [](const Signed* each) {
           const Extension* key_id = each->extensions.find(oid::kAuthorityKeyIdentifier);
           return each->issuer || each->signer || (key_id != nullptr && key_id->value);
         });
}

bool is_stock_authority(const Chain& chain, const Certificate& certificate) {
  const Certificate stock = Certificate::authority("", 0);
  const auto is_in_it = [&](const Extension& each) { return has_just(certificate, each); };
  const std::optional<std::int64_t> start = seconds_in(certificate.not_before);
  return certificate.version == stock.version && !certificate.subject.empty() &&
         certificate.extensions.list.size() == stock.extensions.list.size() &&
         std::ranges::all_of(stock.extensions.list, is_in_it) && start &&
         start < chain.options.time && seconds_in(certificate.not_after) > chain.options.time &&
         !certificate.edit_signature && !certificate.tbs_algorithm &&
         !certificate.outer_algorithm && !certificate.public_key_info &&
         certificate.key.kind == KeyKind::kP256;
}

bool has_policy_inputs(const path::Options& options) {
  return options.initial_explicit_policy || options.initial_any_policy_inhibit ||
         options.initial_policy_mapping_inhibit || !options.initial_policy_set.empty();
}

std::optional<std::int64_t> seconds_in(Bytes time) {
  const der::Element element = der::Reader(time, nullptr).element("");
  if (element.tag() != der::kUtcTime && element.tag() != der::kGeneralizedTime) return std::nullopt;
  const der::Time read = der::decode_time(element, element.tag(), nullptr);
  return read.valid && time == Bytes(moment(read.seconds)) ? std::optional(read.seconds)
                                                           : std::nullopt;
}

Buffer idle_id(std::size_t number) { return dotted("2.999.8." + std::to_string(number)); }

Der many(std::size_t count, const std::function<Der(std::size_t)>& make) {
  Der all;
  for (std::size_t number = 0; number < count; ++number) append(all, make(number));
  return all;
}

bool add_items(Signed& object, Bytes id, Bytes items, Side side) {
  if (!has(object, id)) return false;
  Der& list = object.extensions.at(id).value.value();
  const Bytes old = input::ber::read(list).contents;
  if (old.empty() || list != sequence({old})) return false;
  list = side == Side::kBefore ? sequence({items, old}) : sequence({old, items});
  return true;
}

Certificate new_authority(Chain& chain, std::string_view name) {
  constexpr unsigned kFirstKey = 100;

  const std::vector<Certificate*> others = certificates_of(chain);
  unsigned number = kFirstKey;
  while (number + 1 < kKnownP256Keys &&
         std::ranges::count(others, Key{KeyKind::kP256, number}, &Certificate::key) != 0)
    ++number;
  Certificate made =
      Certificate::authority(std::string(name) + ' ' + std::to_string(number), number);
  made.serial = integer(static_cast<std::int64_t>(9'000 + others.size()));
  made.not_before = moment(*chain.options.time - 365 * kDay);
  made.not_after = moment(*chain.options.time + 365 * kDay);
  return made;
}

Crl new_crl(const Chain& chain, std::size_t position) {
  Crl made(position);
  made.this_update = moment(*chain.options.time - 7 * kDay);
  made.next_update = moment(*chain.options.time + 7 * kDay);
  return made;
}

OcspResponse new_response(const Chain& chain, std::size_t position) {
  OcspResponse made(position);
  made.produced_at = made.answer().this_update = generalized_time(*chain.options.time - kDay);
  made.answer().next_update = generalized_time(*chain.options.time + 6 * kDay);
  return made;
}

Certificate new_responder(const Chain& chain, unsigned number) {
  Certificate made = ocsp_responder(number);
  made.not_before = moment(*chain.options.time - 365 * kDay);
  made.not_after = moment(*chain.options.time + 365 * kDay);
  return made;
}

int rank_on(Chain& chain, Side side) {
  const auto [least, most] = std::ranges::minmax(objects_of(chain), {}, &Signed::rank);
  return side == Side::kBefore ? least->rank - 1 : most->rank + 1;
}

}  // namespace dervish::conformance::mutation
