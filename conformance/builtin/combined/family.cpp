#include "conformance/builtin/combined/family.h"

#include <dervish/der/reader.h>

#include "conformance/builtin/subjects.h"

namespace dervish::conformance::builtin {
namespace tables {

Family Family::with(const Companions& companions) const {
  Family wider = *this;
  wider.companions_.insert(wider.companions_.end(), companions.begin(), companions.end());
  return wider;
}

Family Family::open(bool on) const {
  Family marked = *this;
  marked.open_ = open_ || on;
  return marked;
}

Family Family::as_built() const {
  Family marked = *this;
  marked.as_built_ = true;
  return marked;
}

void Family::add(Rule rule, bool broken, const std::string& name, Built built) const {
  if (!as_built_) built.test.options.strictness = Strictness::kVerifier;
  list_.rule(rule).add(name.empty() ? name_ : name_ + '-' + name, broken, std::move(built.test));
  TestVector& added = list_.all.back();
  added.companions = companions_;
  for (const Rule companion : companions_) {
    added.test.expected.findings->push_back({companion, true});
    if (rejects(companion, added.test.options.strictness)) added.test.expected.reason.reset();
  }
  if (open_) {
    added.test.description += " RFC 5280 leaves this verdict open; the case expects the rule's.";
  }
}

void Family::rejected(Rule rule, const std::string& name, Built built) const {
  add(rule, true, name, std::move(built));
  list_.all.back().test.expected = {.verdict = Expected::kReject};
}

Chain line_of(std::size_t intermediates, const Change& change) {
  Chain chain;
  chain.set_intermediates(intermediates);
  chain.options.strictness = Strictness::kVerifier;
  if (change) change(chain);
  return chain;
}

std::vector<ListPlace> places_among(std::size_t count) {
  const std::string of = "-of-" + std::to_string(count);
  return {{"first" + of, 0}, {"middle" + of, count / 2}, {"last" + of, count - 1}};
}

Buffer filler_id(std::size_t number) { return dotted("2.999.4." + std::to_string(number)); }

std::vector<Der> children_of(Bytes encoded) {
  std::vector<Der> children;
  der::Reader inside(der::Reader(encoded, nullptr).element("").content(), nullptr);
  while (!inside.done()) children.push_back(inside.element("").whole().copy());
  return children;
}

}  // namespace tables

void add_combined(CaseList& v) {
  tables::add_positions(v);
  tables::add_list_places(v);
  tables::add_candidates(v);
  tables::add_lookalikes(v);
  tables::add_trust_stores(v);
  tables::add_structures(v);
  tables::add_extension_values(v);
  tables::add_calendar(v);
  tables::add_algorithm_pairs(v);
  tables::add_unusual(v);
  tables::add_deployed(v);
}

}  // namespace dervish::conformance::builtin
