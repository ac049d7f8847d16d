#include "differential/claims/name_relations.h"

#include <algorithm>
#include <map>
#include <set>

#include <dervish/x509/name.h>
#include <dervish/x509/name_syntax.h>

#include "support/der_tags.h"

namespace dervish::differential {
namespace {

struct NameForms {
  std::string prepared;
  std::string loose;  // Without types of string, ASCII case and spaces.
  std::multiset<std::string> values;
};

// A case has few names, and each is compared with all the others.
const NameForms& forms_of(Bytes encoded) {
  constexpr std::size_t kMostKept = 512;
  thread_local std::map<std::string, NameForms, std::less<>> recent;
  if (const auto found = recent.find(as_text(encoded)); found != recent.end()) return found->second;
  // The other name of a comparison has to stay.
  thread_local std::map<std::string, NameForms, std::less<>> older;
  if (recent.size() == kMostKept) older = std::exchange(recent, {});
  der::Reader in(encoded, nullptr);
  const x509::Name name = x509::Name::read(in, der::kInner);
  NameForms forms{comparison_form(name, x509::NameMatching::kRfc4518)};
  name.for_each_attribute([&forms](const x509::AttributeTypeAndValue& each) {
    const auto characters = der::decode_string(each.value.tag(), each.value.content());
    std::string text = x509::lower_case(characters ? der::to_utf8(*characters) : each.value.text());
    std::erase_if(text, [](char c) { return c == ' ' || c == '\t'; });
    forms.loose += text + '\n';
    forms.values.insert(std::move(text));
  });
  return recent.emplace(as_text(encoded), std::move(forms)).first->second;
}

}  // namespace

bool is_name(const Place& place) {
  return place.tag == tags::kSequence &&
         (place.own_field() == "issuer" || place.own_field() == "subject" ||
          place.field == "byName" || place.field.ends_with(".directoryName"));
}

std::vector<Measure> relations_between(const Place& name, const Place& other) {
  if (name.element == other.element) return {Measure::kEqual};
  if (name.content.starts_with(other.content)) return {};
  const NameForms& ours = forms_of(name.element);
  const NameForms& theirs = forms_of(other.element);
  if (ours.prepared.starts_with(theirs.prepared)) {
    const Measure way =
        ours.loose.starts_with(theirs.loose) ? Measure::kRespelt : Measure::kPrepared;
    return ours.prepared == theirs.prepared ? std::vector{way, Measure::kEqual} : std::vector{way};
  }
  if (theirs.prepared.starts_with(ours.prepared)) return {Measure::kCutShort};
  return std::ranges::includes(ours.values, theirs.values) ? std::vector{Measure::kRearranged}
                                                           : std::vector<Measure>();
}

}  // namespace dervish::differential
