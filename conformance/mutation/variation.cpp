#include "conformance/mutation/variation.h"

#include <set>

#include "conformance/mutation/variations/parts.h"

namespace dervish::conformance::mutation {
namespace {

// Whether its parts say what its bytes will.
bool is_as_it_seems(const build::Signed& object) {
  std::set<Bytes> ids;
  return !object.edit_tbs && !object.edit_encoded && !object.extensions.raw &&
         std::ranges::all_of(object.extensions.list, [&ids](const build::Extension& each) {
           return !each.raw && ids.insert(each.id).second;
         });
}

std::vector<Variation> gather(std::initializer_list<void (*)(Variations&)> files) {
  Variations all;
  for (const auto add : files) add(all);
  return std::move(all.list);
}

}  // namespace

std::optional<build::Chain> Variation::of(build::Chain chain) const {
  const path::Options& options = chain.options;
  // The other profiles have rules on much that is beside the point in RFC 5280.
  const bool is_fit =
      (options.profiles == Profile::kRfc5280 || options.profiles == Profile::kRfc5280Updated) &&
      options.time > der::kYear1950 + 400 * build::kDay && options.time < 2 * der::kYear2050 &&
      options.limits == path::Limits() &&
      std::ranges::all_of(objects_of(chain),
                          [](const build::Signed* each) { return is_as_it_seems(*each); }) &&
      std::ranges::none_of(chain.crls,
                           [](const build::Crl& each) { return each.raw_entries.has_value(); });
  return is_fit && edit(chain) ? std::optional(std::move(chain)) : std::nullopt;
}

std::string vary(build::Chain& chain, Random& random, Demand most) {
  constexpr int kMostDraws = 12;
  for (int tries = 0; tries < kMostDraws;) {
    const Variation& each = random.pick(variations_for(chain));
    if (each.demand > most || (each.demand == Demand::kSize && !random.one_in(50))) continue;
    ++tries;
    if (std::optional<build::Chain> varied = each.of(chain)) {
      chain = std::move(*varied);
      return each.name;
    }
  }
  return {};
}

const std::vector<Variation>& variations() {
  static const auto kAll =
      gather({vary_pool, vary_path, vary_fields, vary_names, vary_usage, vary_crls});
  return kAll;
}

const std::vector<Variation>& variations_for(const build::Chain& chain) {
  // Another CA would need a response too, and another CRL might give a status.
  static const auto kWithResponses =
      gather({vary_pool, vary_fields, vary_names, vary_usage, vary_responses});
  return chain.responses.empty() ? variations() : kWithResponses;
}

}  // namespace dervish::conformance::mutation
