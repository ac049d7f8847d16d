// The name that the caller asks for, and how the target's names stand to it.
#include <algorithm>

#include <dervish/x509/name_syntax.h>
#include <fmt/format.h>

#include "differential/diagnosis/traits/hosts.h"
#include "differential/diagnosis/traits/scene.h"

namespace dervish::differential {
namespace {

using x509::NameForm;

void add_asked(Scene& scene, std::size_t index, const x509::GeneralName& presented) {
  const path::PeerName& asked = scene.options.peer_names[index];
  const std::string feature = fmt::format("name-check.{}", to_string(asked.form));
  const path::Source target;
  const auto add = [&](std::string_view key, std::string what, Duty duty, const std::string& plain,
                       const std::string& other) {
    const Buffer encoded = asked.form == NameForm::kIpAddress ? build::ip_name(plain)
                                                              : build::text(presented.tag(), plain);
    const auto ask = [&](const std::string& value) {
      return all_of(
          {scene.put(target, presented.whole(), encoded), [index, value](conformance::Case& made) {
             made.options.peer_names[index].value = value;
           }});
    };
    scene.add({.stage = Stage::kValue,
               .key = fmt::format("{}.{}", feature, key),
               .what = std::move(what),
               .field = fmt::format("subjectAltName.{}", to_string(asked.form)),
               .source = target,
               .area = area::kName,
               .rule = Rule::kTargetNameMismatch,
               .duty = std::move(duty),
               .undos = {ask(plain), ask(other)}},
              presented.whole());
  };
  if (asked.form == NameForm::kIpAddress) {
    const std::size_t size = x509::parse_ip_address(asked.value).value_or(Buffer()).size();
    if (size != presented.content().size()) {
      add("other-family", "an address of another IP version than the one asked for",
          unowed("4.2.1.6"), "192.0.2.1", "198.51.100.1");
    } else if (size == 16) {
      add("v6", "an IPv6 address that is asked for", owed("4.2.1.6", feature), "192.0.2.1",
          "198.51.100.1");
    }
    return;
  }
  const std::string_view text = presented.text();
  const std::size_t at = text.rfind('@') + 1;
  const std::size_t asked_at = asked.value.rfind('@') + 1;
  const std::string local = asked.form == NameForm::kRfc822Name ? "a@" : "";
  const std::string_view host = text.substr(at);
  const std::string_view asked_host = std::string_view(asked.value).substr(asked_at);
  const std::string plain = local + "leaf.example.com";
  const std::string other = local + std::string(kUnrelatedHost);
  if (std::ranges::any_of(asked_host, [](char each) { return (each & 0x80) != 0; })) {
    add("u-label", "a name asked for whose domain has a U-label", unowed("7.2"), plain, other);
  }
  const std::optional<Likeness> like = likeness(host, asked_host);
  if (!like) return;
  if (like->key != "same") {
    if (has_capitals(host) || has_capitals(asked_host)) {
      add("case",
          fmt::format("capital letters in a {} or the name asked for", to_string(asked.form)),
          unowed("4.2.1.6"), plain, other);
      scene.traits.back().key = fmt::format("{}.{}.case", feature, like->key);
      scene.traits.back().undos = {
          all_of({scene.put(target, presented.whole(),
                            build::text(presented.tag(), x509::lower_case(text))),
                  [index](conformance::Case& made) {
                    std::string& value = made.options.peer_names[index].value;
                    value = x509::lower_case(value);
                  }})};
    }
    if (host.starts_with("*.") && std::ranges::count(host, '.') == 1) {
      add("wildcard-of-top-level", "a wildcard straight before the last label, as in *.com",
          unowed("4.2.1.6"), plain, other);
      scene.traits.back().undos = {
          all_of({scene.put(target, presented.whole(), build::dns_name("*.example.com")),
                  [index](conformance::Case& made) {
                    made.options.peer_names[index].value = "leaf.example.com";
                  }})};
    }
    const bool undefined = like->key == "wildcard" || like->key == "final-period";
    add(like->key,
        fmt::format("a {} that {} the name asked for", to_string(asked.form), like->words),
        undefined ? unowed("4.2.1.6") : owed("7.2", feature), plain, other);
  } else if (host != asked_host) {
    add("case",
        fmt::format("a {} that differs in case from the name asked for", to_string(asked.form)),
        owed(local.empty() ? "7.2" : "7.5", feature), plain, other);
  } else if (text.substr(0, at) != asked.value.substr(0, asked_at)) {
    add("local-part", "a mailbox whose local part is spelt otherwise than the one asked for",
        unowed("7.5"), plain, other);
  } else if (host.find('.') == std::string_view::npos ||
             host.find("xn--") != std::string_view::npos) {
    add("unusual", "a host of one label, or an international one", unowed("4.2.1.6"), plain, other);
  }
}

}  // namespace

std::vector<std::string> name_check_features(NameForm form) {
  std::vector<std::string> all{std::string(area::kName)};
  if (form != NameForm::kIpAddress) all.emplace_back("name-check.hosts");
  all.push_back(fmt::format("name-check.{}", to_string(form)));
  return all;
}

void add_name_check_traits(Scene& scene) {
  const std::vector<path::PeerName>& names = scene.options.peer_names;
  for (std::size_t index = 0; index < names.size(); ++index) {
    const NameForm form = names[index].form;
    std::size_t paired = 0;
    for (const x509::GeneralName& each :
         scene.target().subject_alt_name.value_or(x509::GeneralNames())) {
      if (each.form() == form && ++paired <= Scene::kMostLookedInto) add_asked(scene, index, each);
    }
    const std::string feature = fmt::format("name-check.{}", to_string(form));
    if (paired == 0) {
      scene.add({.stage = Stage::kItem,
                 .key = feature + ".absent",
                 .what = fmt::format("no {} at all", to_string(form)),
                 .field = "subjectAltName",
                 .source = path::Source(),
                 .area = area::kName,
                 .rule = Rule::kTargetNameMismatch,
                 .duty = unowed("4.2.1.6")});
    }
    scene.add({.stage = Stage::kSwitch,
               .key = feature + ".asked",
               .what = fmt::format("a {} that the caller asks for", to_string(form)),
               .field = "names",
               .area = area::kName,
               .rule = Rule::kTargetNameMismatch,
               .duty = owed("4.2.1.6"),
               .uses = name_check_features(form),
               .undos = {[index](conformance::Case& made) {
                 auto& all = made.options.peer_names;
                 all.erase(all.begin() + static_cast<std::ptrdiff_t>(index));
               }}},
              as_bytes(names[index].value));
  }
}

}  // namespace dervish::differential
