// Each form of name constraint at each place of a path and of a list (RFC 5280 4.2.1.10, 6.1.3 (b)
// and (c), 6.1.4 (g)).

#include "conformance/builtin/combined/crossing.h"

namespace dervish::conformance::builtin::crossing {
namespace {

// Names and subtrees are numbered, and a name lies within the subtree of its own number alone.
enum class Form : std::uint8_t {
  kDns,
  kEmail,
  kUri,
  kIpv4,
  kIpv6,
  kDirectory,
  kSubject,
  kAttribute
};
using enum Form;
constexpr std::array kAllForms{kDns, kEmail, kUri, kIpv4, kIpv6, kDirectory, kSubject, kAttribute};

const char* word_for(Form form) {
  constexpr std::array kWords{"dns",  "email",     "uri",     "ipv4",
                              "ipv6", "directory", "subject", "email-attribute"};
  return kWords.at(static_cast<std::size_t>(form));
}

Der base_of(Form form, unsigned number) {
  const std::string n = std::to_string(number);
  const std::string host = "zone" + n + ".example.com";
  if (form == kDns) return dns_name(host);
  if (form == kEmail || form == kAttribute) return email_name(host);
  if (form == kUri) return uri_name("." + host);
  if (form == kIpv4) return ip_name("10." + n + ".0.0/16");
  if (form == kIpv6) return ip_name("2001:db8:" + n + "::/48");
  return directory_name(test_name({unit_rdn("Zone " + n)}));
}

// A subtree that holds those of every number.
Der wide_base_of(Form form) {
  if (form == kDns) return dns_name("example.com");
  if (form == kEmail || form == kAttribute) return email_name(".example.com");
  if (form == kUri) return uri_name(".example.com");
  if (form == kIpv4) return ip_name("10.0.0.0/8");
  if (form == kIpv6) return ip_name("2001:db8::/32");
  return directory_name(test_name({}));
}

Der name_of(Form form, unsigned number) {
  const std::string n = std::to_string(number);
  const std::string host = "zone" + n + ".example.com";
  if (form == kDns) return dns_name("www." + host);
  if (form == kEmail) return email_name("user@" + host);
  if (form == kUri) return uri_name("https://www." + host + "/");
  if (form == kIpv4) return ip_name("10." + n + ".0.1");
  if (form == kIpv6) return ip_name("2001:db8:" + n + "::1");
  return directory_name(test_name({unit_rdn("Zone " + n), unit_rdn("Alias")}));
}

void set_subject(Certificate& certificate, unsigned zone, Bytes last = {}) {
  certificate.subject = test_name(
      {unit_rdn("Zone " + std::to_string(zone)),
       rdn(oid::kCommonName, utf8("Holder " + std::to_string(certificate.key.index))), last});
}

// Gives the certificate this one name. Its subject is in zone 1 unless that is the name.
void give(Certificate& certificate, Form form, unsigned number) {
  certificate.extensions.remove(oid::kSubjectAltName);
  const std::string mailbox = "user@zone" + std::to_string(number) + ".example.com";
  set_subject(certificate, form == kSubject ? number : 1,
              form == kAttribute ? rdn(oid::kEmailAddress, ia5(mailbox)) : Der{});
  if (form < kSubject) certificate.extensions.set(subject_alt_name({name_of(form, number)}));
}

// Every certificate below the anchor has name 1.
Chain named_path(std::size_t intermediates, Form form) {
  Chain chain = line_of(intermediates);
  for (std::size_t i = 0; i <= intermediates; ++i) give(chain.at(i), form, 1);
  return chain;
}

Rule rule_for(bool excludes) { return excludes ? kPathNameExcluded : kPathNameNotPermitted; }

// Lets name 1 pass and stops name 2.
Extension stopping_2(Form form, bool excludes) {
  return excludes ? subtrees_of({}, {base_of(form, 2)}) : subtrees_of({base_of(form, 1)}, {});
}

void add_path_positions(const Family& t, Form form, bool excludes) {
  struct Span {
    std::size_t length;
    std::size_t by;
    std::vector<std::size_t> holders;
  };
  const Rule rule = rule_for(excludes);
  // The walk along the path is the same for every form, so one of them takes the long paths.
  std::vector<Span> spans{{2, 2, {0, 1}}};
  if (form == kDns) spans.insert(spans.end(), {{3, 1, {0}}, {4, 3, {1}}, {4, 4, {0, 3}}});
  for (const Span& span : spans) {
    Chain chain = named_path(span.length, form);
    chain.at(span.by).extensions.set(stopping_2(form, excludes));
    const std::string name = label({"by", span.by, "of", span.length});
    for (const std::size_t holder : span.holders) {
      Chain bad = chain;
      give(bad.at(holder), form, 2);
      t.breaks(rule, label({name, "on", holder}), bad);
    }
    for (std::size_t i = span.by; i <= span.length; ++i) give(chain.at(i), form, 2);
    t.keeps(rule, label({name, "not-upwards"}), chain);
  }
}

void add_self_issued_holders(const Family& t, Form form, bool excludes) {
  const Rule rule = rule_for(excludes);
  for (const std::size_t holder : {0U, 1U}) {
    Chain chain = named_path(holder + 1, form);
    chain.at(holder + 1).extensions.set(stopping_2(form, excludes));
    give(chain.at(holder + 1), form, 2);
    give(chain.at(holder), form, 2);
    self_issue(chain, holder + 1, holder);
    t.add(rule, holder == 0, label({"on-self-issued", holder}), chain);
  }
  Chain chain = named_path(2, form);
  self_issue(chain, 2, 1);
  give(chain.leaf, form, 2);
  for (const std::size_t by : {1U, 2U}) {
    Chain bad = chain;
    bad.at(by).extensions.set(stopping_2(form, excludes));
    t.breaks(rule, by == 1 ? "by-self-issued" : "across-self-issued", bad);
  }
}

// The leaf has these names, under one CA with these subtrees.
Chain with_lists(const List& names, const List& permitted, const List& excluded) {
  Chain chain;
  set_subject(chain.leaf, 1);
  chain.leaf.extensions.set(subject_alt_name({joined(names)}));
  chain.ca().extensions.set(subtrees_of(permitted, excluded));
  return chain;
}

// The other items of each list are of the forms `a` and `b`.
void add_list_places(const Family& t, Form form, Form a, Form b) {
  const List other_bases{base_of(a, 3), base_of(b, 4)};
  const List other_names{name_of(a, 3), name_of(b, 4)};
  for (std::size_t i = 0; i < 3; ++i) {
    const List permitted = placed(base_of(form, 1), i, other_bases);
    const List excluded = placed(base_of(form, 2), i, {base_of(a, 5), base_of(b, 6)});
    const auto names = [&](unsigned number, std::size_t place) {
      return placed(name_of(form, number), place, other_names);
    };
    const std::string subtree = label({kListPlaces.at(i), "subtree"});
    t.keeps(kPathNameNotPermitted, subtree, with_lists(names(1, 2 - i), permitted, {}));
    t.breaks(kPathNameNotPermitted, label({kListPlaces.at(i), "name"}),
             with_lists(names(2, i), permitted, {}));
    t.breaks(kPathNameExcluded, label({subtree, kListPlaces.at(2 - i), "name"}),
             with_lists(names(2, 2 - i), {}, excluded));
    if (i == 1) t.keeps(kPathNameExcluded, "none", with_lists(names(1, i), {}, excluded));
  }
}

void add_form_pairs(const Family& t, Form form) {
  for (const Form other : {kDns, kEmail, kUri}) {
    if (other == form || (form > kUri && other != kDns)) continue;
    // The same hosts, in another form, say nothing of this one.
    t.keeps(kPathNameNotPermitted, label({"under", word_for(other)}),
            with_lists({name_of(form, 2)}, {base_of(other, 1)}, {base_of(other, 2)}));
    t.breaks(kPathNameNotPermitted, label({"permitted-only-as", word_for(other)}),
             with_lists({name_of(other, 1), name_of(form, 1)},
                        {base_of(other, 1), base_of(form, 2)}, {}));
  }
}

void add_intersections(const Family& t, Form form) {
  const auto permit = [form](unsigned x, unsigned y) {
    return subtrees_of({base_of(form, x), base_of(form, y)}, {});
  };
  const auto exclude = [form](unsigned x) { return subtrees_of({}, {base_of(form, x)}); };
  const Extension unrelated = subtrees_of({base_of(form == kDns ? kEmail : kDns, 1)}, {});
  // From the leaf's issuer up. The leaf has name 2, and the CAs' subjects are in zone 1.
  const auto add = [&](Rule rule, bool broken, const char* name,
                       const std::vector<Extension>& constraints) {
    Chain chain = line_of(constraints.size());
    give(chain.leaf, form, 2);
    for (std::size_t i = 0; i < constraints.size(); ++i) {
      set_subject(chain.at(i + 1), 1);
      chain.at(i + 1).extensions.set(constraints[i]);
    }
    t.add(rule, broken, name, chain);
  };
  const Extension yes = permit(1, 2);
  const Extension no = permit(1, 3);
  add(kPathNameNotPermitted, false, "in-both", {yes, permit(2, 1)});
  add(kPathNameNotPermitted, true, "not-in-lower", {no, yes});
  add(kPathNameNotPermitted, true, "disjoint", {permit(2, 4), no});
  const Extension wide = subtrees_of({wide_base_of(form)}, {});
  for (const bool broken : {false, true}) {
    add(kPathNameNotPermitted, broken, "narrower-below", {broken ? no : yes, wide});
    add(kPathNameNotPermitted, broken, "narrower-above", {wide, broken ? no : yes});
  }
  add(kPathNameNotPermitted, true, "kept-past-other-form", {unrelated, no});
  add(kPathNameNotPermitted, true, "begun-below-other-form", {no, unrelated});
  add(kPathNameExcluded, true, "permitted-too",
      {subtrees_of({base_of(form, 1), base_of(form, 2)}, {base_of(form, 2)})});
  if (form != kDns) return;
  add(kPathNameNotPermitted, true, "not-in-middle", {yes, no, yes});
  add(kPathNameNotPermitted, true, "not-in-highest", {yes, yes, no});
  add(kPathNameNotPermitted, true, "kept-past-exclusion", {exclude(4), no});
  add(kPathNameNotPermitted, false, "past-other-form", {unrelated, yes, unrelated});
  add(kPathNameExcluded, false, "by-none-of-three", {exclude(3), exclude(4), exclude(5)});
  add(kPathNameExcluded, true, "by-middle", {exclude(3), exclude(2), exclude(4)});
  add(kPathNameExcluded, true, "permitted-below", {yes, exclude(2)});
  add(kPathNameExcluded, true, "permitted-above", {exclude(2), yes});
  add(kPathNameNotPermitted, true, "nor-excluded",
      {subtrees_of({base_of(form, 1)}, {base_of(form, 3)})});
}

// Both CAs constrain `form`. One of them also has a subtree of a form that no name has, before or
// after its other.
void add_idle_forms(const Family& t, Form form) {
  const std::vector<std::pair<const char*, Der>> idle_forms{
      {"other-name", other_name(kUnknownId, utf8("a"))},
      {"principal-name", other_name(dotted("1.3.6.1.4.1.311.20.2.3"), utf8("a@example.com"))},
      {"registered-id", registered_id(kUnknownId)},
      {"party-name", edi_party_name(utf8("Party"))},
      {"uri", base_of(kUri, 1)},
      {"directory", wide_base_of(kDirectory)}};
  for (const auto& each : idle_forms) {
    const char* word = each.first;
    const Der& idle = each.second;
    for (const Choice& row : covering_array({2, 2, 2, 2})) {
      const std::size_t holder = 1 + row[0];
      const bool excludes = row[2] == 1;
      const bool broken = row[3] == 1;
      Chain chain = named_path(2, form);
      give(chain.leaf, form, broken ? 2 : 1);
      for (const std::size_t by : {1U, 2U}) {
        const auto list = [&](unsigned number) {
          return by == holder ? placed(idle, row[1], {base_of(form, number)})
                              : List{base_of(form, number)};
        };
        // Every subject is within the directory's subtree, which can only be permitted.
        const bool idle_excluded = excludes && word != "directory"sv;
        chain.at(by).extensions.set(
            idle_excluded ? subtrees_of({wide_base_of(form)}, list(2))
                          : subtrees_of(list(1), {base_of(form == kDns ? kIpv4 : kDns, 3)}));
      }
      t.add(rule_for(excludes && word != "directory"sv), broken,
            label({"idle", word, row[1] == 0 ? "first" : "last", "in", holder,
                   excludes ? "excluded" : ""}),
            chain);
    }
  }
}

// One CA has two certificates, and the constraints of one route must not count on the other.
void add_cross_signing(CaseList& v) {
  const Factors factors{{"dns", "email", "uri", "ipv4"},       {"permitted", "excluded"},
                        {"first-barred", "second-barred"},     {"one-root", "two-roots"},
                        {"in-cross-certificate", "in-bridge"}, {"", "rollover"}};
  const Family t(v, "cross-signed");
  for (const Choice& row : covering_array(levels_of(factors))) {
    const Form form = kAllForms.at(row[0]);
    const std::size_t crossed = 1 + row[5];
    for (const bool broken : {false, true}) {
      Chain chain = named_path(crossed + 1, form);
      if (row[5] == 1) self_issue(chain, crossed + 1, 1);
      give(chain.leaf, form, 2);
      if (row[3] == 1) chain.other_anchors.push_back(Certificate::authority("Other Root", 31));
      const Certificate bridge = add_authority(chain, "Other Bridge", 32,
                                               row[3] == 1 ? chain.other_anchors[0] : chain.anchor);
      add_copy(chain, crossed).issued_by(bridge);
      const Extension barred = stopping_2(form, row[1] == 1);
      const Extension free = subtrees_of({base_of(form, 1), base_of(form, 2)}, {base_of(form, 3)});
      chain.at(crossed + row[4]).extensions.set(broken || row[2] == 0 ? barred : free);
      chain.other_intermediates[1 - row[4]].extensions.set(broken || row[2] == 1 ? barred : free);
      t.add(rule_for(row[1] == 1), broken, row_name(factors, row), chain);
    }
  }
}

}  // namespace

void add_constraints_places(CaseList& v) {
  for (const Form form : kAllForms) {
    Family t = Family(v, word_for(form))
                   .with(form == kAttribute ? std::vector{kCertSubjectEmailNotInSan}
                                            : std::vector<Rule>{});
    for (const bool excludes : {false, true}) {
      add_path_positions(t, form, excludes);
      if (form == kDns || form == kSubject) add_self_issued_holders(t, form, excludes);
    }
    if (form < kIpv6 || form == kSubject) add_intersections(t, form);
    if (form >= kSubject || form == kIpv6) continue;
    add_form_pairs(t, form);
    if (form == kDns || form == kIpv4) add_idle_forms(t.with({kExtNameConstraintsRareForm}), form);
    add_list_places(Family(v, label({word_for(form), "list"})), form, form, form);
  }
  add_list_places(Family(v, "dns-mixed-list"), kDns, kEmail, kUri);
  add_list_places(Family(v, "ipv6-mixed-list"), kIpv6, kDns, kIpv4);
  add_cross_signing(v);
}

}  // namespace dervish::conformance::builtin::crossing
