// What else is trusted or offered: a certificate that has one CA's name and another's key, and
// certificates of the path that are anchors themselves.

#include <algorithm>

#include "conformance/builtin/combined/family.h"

namespace dervish::conformance::builtin::tables {
namespace {

constexpr std::size_t kIntermediates = 2;
constexpr std::size_t kTop = kIntermediates + 1;

// A self-signed CA. Past the top of the path, the name or the key is one of its own.
Certificate hybrid(const Chain& chain, std::size_t name_from, std::size_t key_from) {
  Certificate made = Certificate::authority("Bystander", 38);
  if (name_from <= kTop) made.subject = chain.at(name_from).subject;
  if (key_from <= kTop) made.key = chain.at(key_from).key;
  return made;
}

void add_hybrids(const Family& family, std::size_t name_from, std::size_t key_from) {
  const std::string name =
      "name-of-" + std::to_string(name_from) + "-key-of-" + std::to_string(key_from);
  for (const bool trusted : {true, false}) {
    Chain chain = line_of(kIntermediates);
    Certificate made = hybrid(chain, name_from, key_from);
    if (!trusted) made.issued_by(chain.anchor);
    (trusted ? chain.other_anchors : chain.other_intermediates).push_back(made);
    Case test = chain.to_case();
    // Each stands before the real ones in half of the rows.
    if ((name_from + key_from) % 2 == 0)
      std::ranges::reverse(trusted ? test.anchors : test.intermediates);
    family.keeps(kPathNoIssuer, name + (trusted ? ".trusted" : ".offered"), test);
    if (!trusted) continue;
    test = chain.to_case();
    test.anchors.erase(test.anchors.begin());
    family.rejected(kPathNoIssuer, name + ".trusted-alone", test);
  }
}

// The certificate at `position` is in the store, with the root or without it.
void add_trusted_member(const Family& family, std::size_t position, bool with_root) {
  const auto built = [&](const std::function<void(Certificate&)>& edit) {
    Chain chain = line_of(kIntermediates);
    chain.options.strictness = Strictness::kStrict;
    edit(chain.at(position));
    Case test = chain.to_case();
    if (!with_root) test.anchors.clear();
    test.anchors.push_back(position == 0 ? test.target : test.intermediates.at(position - 1));
    return test;
  };
  const std::string name = std::to_string(position) + (with_root ? "-with-root" : "-alone");
  family.keeps(kPathExpired, "member-" + name, built([](Certificate&) {}));
  family.breaks(kPathExpired, "member-" + name, built([](Certificate& c) { expire(c); }),
                {kPathNoIssuer});
  family.breaks(kPathNotYetValid, "member-" + name,
                built([](Certificate& c) { c.not_before = moment(kNow + 2 * kDay); }),
                {kPathNoIssuer});
}

}  // namespace

void add_trust_stores(CaseList& v) {
  const Family family = Family(v, "store").as_built();
  for (std::size_t name_from = 0; name_from <= kTop + 1; ++name_from) {
    for (std::size_t key_from = 0; key_from <= kTop + 1; ++key_from) {
      if (name_from != key_from) add_hybrids(family, name_from, key_from);
    }
  }
  for (std::size_t position = 0; position < kTop; ++position) {
    for (const bool with_root : {false, true}) add_trusted_member(family, position, with_root);
  }
}

}  // namespace dervish::conformance::builtin::tables
