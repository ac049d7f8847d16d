// Name constraints, and how the names below them stand to them.
#include <algorithm>
#include <set>

#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "differential/diagnosis/traits/hosts.h"
#include "differential/diagnosis/traits/scene.h"
#include "input/ber.h"

namespace dervish::differential {
namespace {

using x509::GeneralName;
using x509::NameForm;

struct Subtree {
  GeneralName base;
  Bytes whole;
  std::optional<path::Source> source;  // Absent for an initial subtree.
  std::string_view list;
};

std::string form_feature(NameForm form) {
  return fmt::format("nameConstraints.{}", to_string(form));
}

// 4.2.1.10 requires directoryName. Who handles another form in its plain use is held to the rest.
Duty form_duty(NameForm form, std::string_view section = "4.2.1.10") {
  return owed(section, form == NameForm::kDirectoryName ? "" : form_feature(form));
}

std::multiset<Bytes> types_of(const x509::Name& name) {
  std::multiset<Bytes> types;
  name.for_each_attribute([&types](const auto& each) { types.insert(each.type.content()); });
  return types;
}

// Sorted.
std::vector<Buffer> attribute_encodings(const x509::Name& name) {
  std::vector<Buffer> all;
  name.for_each_attribute([&all](const auto& each) { all.push_back(each.element.whole().copy()); });
  std::ranges::sort(all);
  return all;
}

bool has_a_type_twice(const x509::Name& name) {
  const std::multiset<Bytes> types = types_of(name);
  return std::ranges::adjacent_find(types) != types.end();
}

// The traits of one name under one subtree of its form.
class Pairing {
 public:
  Pairing(Scene& scene, const Subtree& subtree, path::Source holder, const der::Element& name)
      : scene_(scene),
        subtree_(subtree),
        form_(subtree.base.form()),
        holder_(holder),
        name_(name) {}

  void of_host_name() {
    const std::string_view host = name_.text();
    if (host.find("xn--") != std::string_view::npos)
      add("idn", "an international dNSName", form_duty(form_, "7.2"), {});
    of_host(host, subtree_.base.text(), [](std::string_view fresh) { return std::string(fresh); });
  }

  void of_mailbox() {
    const std::string_view text = name_.text();
    const std::size_t at = text.rfind('@');
    if (at == std::string_view::npos) return;
    const std::string local(text.substr(0, at + 1));
    const std::string host(text.substr(at + 1));
    std::string_view base = subtree_.base.text();
    if (text.starts_with('"'))
      add("quoted", "a mailbox with a quoted local part", form_duty(form_), {rename("a@" + host)});
    else if (local.find_first_of("!#$%&'*/=?^`{|}~") != std::string::npos)
      add("local-signs", "a mailbox with rare signs in its local part", form_duty(form_),
          {rename("a@" + host)});
    if (const std::size_t base_at = base.rfind('@'); base_at != std::string_view::npos) {
      const std::string_view base_local = base.substr(0, base_at + 1);
      if (base_local != local && x509::equal_ignoring_case(base_local, local)) {
        add("local-case", "a mailbox whose local part differs only in case from the constraint's",
            form_duty(form_, "7.5"), {rename("other@" + host)});
      }
      base.remove_prefix(base_at + 1);
      of_host(host, base, [&local](std::string_view fresh) { return local + std::string(fresh); });
      add("mailbox", "a constraint that is a whole mailbox", form_duty(form_),
          {rebase(base), rebase(kUnrelatedHost)});
      return;
    }
    of_host(host, base, [&local](std::string_view fresh) { return local + std::string(fresh); });
  }

  void of_utf8_mailbox(std::string_view text) {
    if (subtree_.base.text().starts_with('.')) {
      add("leading-period", "a constraint on rfc822Name with a leading period", unowed("4.2.1.10"),
          {rebase(text.substr(text.rfind('@') + 1))});
    }
    add("utf8-mailbox", "an SmtpUTF8Mailbox under a constraint on rfc822Name", unowed("4.2.1.10"),
        {scene_.put(holder_, name_.whole(), build::dns_name("leaf.example.com"))});
  }

  void of_uri() {
    const std::string text(name_.text());
    const std::optional<x509::Uri> uri = x509::parse_uri(text);
    if (!uri) return;
    const auto with = [&](std::string_view part, std::string_view fresh) {
      return std::string(text).replace(static_cast<std::size_t>(part.data() - text.data()),
                                       part.size(), fresh);
    };
    const Duty duty = form_duty(form_);
    if (!uri->has_authority || uri->host.empty())
      return add("no-host", "a URI without a host", duty, {});
    if (uri->host_is_address() || uri->host.find('.') == std::string_view::npos) {
      return add("no-host", "a URI whose host is an IP address or a single label", duty, {});
    }
    if (!uri->user_info.empty())
      add("user-information", "a URI with user information", duty,
          {rename(with(uri->user_info, ""))});
    const std::string stem =
        text.substr(0, static_cast<std::size_t>(uri->host.data() - text.data()) + uri->host.size());
    const std::string rest = text.substr(stem.size());
    if (rest.starts_with(':')) {
      add("port", "a URI with a port", duty,
          {rename(stem + rest.substr(std::min(rest.find_first_of("/?#"), rest.size())))});
    } else if (rest.starts_with('?') || rest.starts_with('#')) {
      add("query", "a URI with a query or a fragment straight after its host", duty,
          {rename(stem + "/")});
    } else if (rest.find(':') != std::string::npos) {
      add("colon-in-path", "a URI with a colon after its host's end", duty, {rename(stem + "/")});
    } else if (rest != "/") {
      add(rest.empty() ? "no-path" : "path",
          rest.empty() ? "a URI without a path" : "a URI with a path", duty, {rename(stem + "/")});
    }
    if (uri->host.find('%') != std::string_view::npos) {
      add("percent", "a URI whose host is percent-encoded", unowed("4.2.1.10"),
          {rename(with(uri->host, uri->normal_host()))});
    }
    of_host(uri->host, subtree_.base.text(),
            [&](std::string_view fresh) { return with(uri->host, fresh); });
  }

  void of_address() {
    const Bytes base = subtree_.base.content();
    const Bytes mask = base.drop(base.size() / 2);
    const Duty duty = form_duty(form_);
    if (base.size() != 2 * name_.content().size()) {
      add("other-family", "an address of another IP version than the constraint", duty, {});
    } else if (std::ranges::any_of(
                   mask, [](std::uint8_t octet) { return octet != 0 && octet != 0xff; })) {
      add("odd-mask", "an address range that does not end with an octet", duty, {});
    } else if (!mask.empty() && (mask.front() == 0 || mask.back() == 0xff)) {
      add("extreme-mask", "an address range of one address or of all", duty, {});
    } else if (mask.size() == 16) {
      add("v6", "an IPv6 address under a constraint", duty, {});
    }
  }

  void of_directory_name(const x509::Name& name) {
    const x509::Name base = subtree_.base.directory_name();
    const std::string ours = comparison_form(name, x509::NameMatching::kRfc4518);
    const std::string theirs = comparison_form(base, x509::NameMatching::kRfc4518);
    const Duty duty = form_duty(form_);
    if (base.empty()) return add("empty", "an empty directoryName as a constraint", duty, {});
    if (ours.starts_with(theirs) && !name.content().starts_with(base.content())) {
      Buffer start;
      const std::vector<Bytes> rdns = items_of(name);
      for (std::size_t index = 0; index < std::min(base.count(), rdns.size()); ++index)
        append(start, rdns[index]);
      Trait trait = common();
      trait.rule = Rule::kPathNameEncodingDiffers;
      trait.duty.given = form_feature(form_);
      if (subtree_.source) {
        trait.undos = {scene_.put(*subtree_.source, subtree_.base.whole(),
                                  build::directory_name(build::sequence({start})))};
      }
      add_respelling(scene_, std::move(trait), "a name that is within a directoryName subtree",
                     name, base);
    } else if (ours == theirs) {
      // A name that is permitted is not why another gets through.
      if (subtree_.list == "excluded" || scene_.look.own().accepted)
        add("same", "a name that is the whole of a directoryName subtree", duty, {});
    } else if (!ours.starts_with(theirs)) {
      of_name_outside(name, base, theirs.starts_with(ours));
    }
    if (has_a_type_twice(base))
      add("repeated-type", "a directoryName subtree with one type of attribute twice", duty, {});
  }

 private:
  // Each edit leaves the name outside the subtree.
  void of_name_outside(const x509::Name& name, const x509::Name& base, bool above) {
    const auto renamed = [&name](Bytes rdns) {
      return everywhere(name.whole(), build::sequence({rdns}));
    };
    if (above) {
      Buffer longer = name.content().copy();
      for (std::size_t count = name.count(); count < base.count(); ++count)
        append(longer, build::rdn(oid::kTitle, build::utf8("Filler")));
      add("above", "a name that is shorter than a directoryName subtree", form_duty(form_),
          {renamed(longer)});
    }
    const std::multiset<Bytes> had = types_of(name);
    Buffer alike;
    Buffer unlike;
    bool lacks = false;
    base.for_each_attribute([&](const x509::AttributeTypeAndValue& each) {
      const Bytes type = each.type.content();
      lacks = lacks || !had.contains(type);
      append(unlike, build::rdn(type, build::printable("ZZ")));
      append(alike, had.contains(type) ? build::set_of({each.element.whole()})
                                       : build::rdn(type, build::printable("ZZ")));
    });
    const std::vector<Buffer> wanted = attribute_encodings(base);
    const std::vector<Buffer> all = attribute_encodings(name);
    if (std::ranges::includes(all, wanted)) {
      add("rearranged",
          "a name that has the subtree's attributes, but in another order or grouping",
          form_duty(form_), {renamed(unlike)});
    }
    if (lacks) {
      add("missing-type", "a name that lacks a type of attribute which the subtree has",
          form_duty(form_), {renamed(alike)});
    }
  }

  template <class WithHost>
  void of_host(std::string_view host, std::string_view given, WithHost with_host) {
    const std::string_view form = form_ == NameForm::kUri          ? "URI's host"
                                  : form_ == NameForm::kRfc822Name ? "mailbox's host"
                                                                   : "dNSName";
    const bool is_dns = form_ == NameForm::kDnsName;
    if (has_capitals(host) || has_capitals(given)) {
      const std::string_view whole = subtree_.base.text();
      const std::string lowered =
          std::string(whole.substr(0, whole.size() - given.size())) + x509::lower_case(given);
      add("case", fmt::format("a {} that differs in case from the constraint", form),
          form_duty(form_, is_dns                    ? "7.2"
                           : form_ == NameForm::kUri ? "7.4"
                                                     : "7.5"),
          {all_of({rename(with_host(x509::lower_case(host))), rebase(lowered)})});
    }
    if (given.empty())
      return add("empty", fmt::format("an empty {} as a constraint", to_string(form_)),
                 unowed("4.2.1.10"), {rebase(host)});
    const bool dotted = given.starts_with('.');
    const std::string_view base = given.substr(dotted ? 1 : 0);
    const bool wants_below = is_dns || dotted;
    const std::optional<Likeness> like = likeness(host, base);
    if (like && like->key != (wants_below ? "below" : "same")) {
      const bool undefined = like->key == "wildcard" || like->key == "final-period";
      add(like->key, fmt::format("a {} that {} the constraint", form, like->words),
          undefined ? unowed("4.2.1.10") : form_duty(form_),
          {rename(with_host((wants_below ? "a." : "") + std::string(base))),
           rename(with_host(kUnrelatedHost))});
    }
    if (dotted) {
      add("leading-period",
          fmt::format("a constraint on {} with a leading period", to_string(form_)),
          is_dns ? unowed("4.2.1.10") : form_duty(form_),
          {rebase(is_dns ? base : host), rebase(base)});
    }
  }

  [[nodiscard]] Trait common() const {
    const bool anchored = subtree_.source && subtree_.source->role == path::Role::kAnchor;
    return {.stage = Stage::kValue,
            .field = fmt::format("nameConstraints.{}Subtrees.{}", subtree_.list, to_string(form_)),
            .source = anchored ? subtree_.source : holder_,
            .area = area::kConstraints,
            .rule = subtree_.list == "excluded" ? Rule::kPathNameExcluded
                                                : Rule::kPathNameNotPermitted};
  }

  void add(std::string_view key, std::string what, Duty duty, std::vector<Edit> undos) {
    Trait trait = common();
    trait.key = fmt::format("{}.{}", form_feature(form_), key);
    trait.what = std::move(what);
    trait.duty = std::move(duty);
    trait.undos = std::move(undos);
    scene_.add(std::move(trait), build::join({name_.whole(), subtree_.whole}));
  }

  // A name that is asked for follows the one in the certificate.
  [[nodiscard]] Edit rename(const std::string& fresh) const {
    return all_of({scene_.put(holder_, name_.whole(), build::text(name_.tag(), fresh)),
                   [old = std::string(name_.text()), fresh](conformance::Case& made) {
                     for (path::PeerName& asked : made.options.peer_names) {
                       if (x509::equal_ignoring_case(asked.value, old)) asked.value = fresh;
                     }
                   }});
  }

  [[nodiscard]] Edit rebase(std::string_view fresh) const {
    if (!subtree_.source) return all_of({});
    return scene_.put(*subtree_.source, subtree_.base.whole(),
                      build::text(subtree_.base.tag(), fresh));
  }

  Scene& scene_;
  const Subtree& subtree_;
  NameForm form_;
  path::Source holder_;
  der::Element name_;
};

// Adds to `uses` the features that the subtree's meeting with the certificate's names uses.
void pair_with(Scene& scene, const Subtree& subtree, const HeldCertificate& holder,
               std::vector<std::string>& uses) {
  const NameForm form = subtree.base.form();
  const auto use = [&](std::string_view where) {
    uses.push_back(fmt::format("nameConstraints.on-{}", where));
    uses.push_back(fmt::format("{}.on-{}", form_feature(form), where));
    if (holder.source.role != path::Role::kTarget)
      uses.emplace_back("nameConstraints.on-intermediate");
  };
  if (form == NameForm::kDirectoryName && !holder.subject.empty()) {
    use("subject");
    Pairing(scene, subtree, holder.source, holder.subject).of_directory_name(holder.subject);
  }
  holder.subject.for_each_attribute([&](const x509::AttributeTypeAndValue& attribute) {
    if (form != NameForm::kRfc822Name || !(attribute.type == oid::kEmailAddress)) return;
    use("subject");
    Pairing(scene, subtree, holder.source, attribute.value).of_mailbox();
  });
  std::size_t paired = 0;
  for (const GeneralName& name : holder.subject_alt_name.value_or(x509::GeneralNames())) {
    if (form == NameForm::kRfc822Name && name.utf8_mailbox())
      Pairing(scene, subtree, holder.source, name).of_utf8_mailbox(name.utf8_mailbox().text());
    if (name.form() != form || ++paired > Scene::kMostLookedInto) continue;
    use("subjectAltName");
    Pairing pairing(scene, subtree, holder.source, name);
    if (form == NameForm::kDnsName) pairing.of_host_name();
    if (form == NameForm::kRfc822Name) pairing.of_mailbox();
    if (form == NameForm::kUri) pairing.of_uri();
    if (form == NameForm::kIpAddress) pairing.of_address();
    if (form == NameForm::kIpAddress && name.content().size() == 16)
      uses.emplace_back("nameConstraints.iPAddress.v6");
    if (form == NameForm::kDirectoryName) pairing.of_directory_name(name.directory_name());
  }
}

// `below` is how many certificates of the path it binds.
Trait subtree_trait(Scene& scene, const Subtree& subtree, std::size_t below) {
  const NameForm form = subtree.base.form();
  Trait trait{
      .stage = Stage::kPart,
      .key = fmt::format("{}.{}-subtree", form_feature(form), subtree.list),
      .what = fmt::format("a{} {} subtree of the form {}", subtree.list == "excluded" ? "n" : "",
                          subtree.list, to_string(form)),
      .field = fmt::format("nameConstraints.{}Subtrees.{}", subtree.list, to_string(form)),
      .source = subtree.source,
      .area = area::kConstraints,
      .rule = subtree.list == "excluded" ? Rule::kPathNameExcluded : Rule::kPathNameNotPermitted,
      .duty = form_duty(form),
      .uses = constraint_features(form, subtree.list)};
  const std::size_t before = trait.uses.size();
  for (std::size_t index = 0; index < below; ++index)
    pair_with(scene, subtree, scene.objects.path[index], trait.uses);
  const bool unused = trait.uses.size() == before;
  if (form == NameForm::kIpAddress && subtree.base.content().size() == 32)
    trait.uses.emplace_back("nameConstraints.iPAddress.v6");
  if (unused) {
    trait.key = fmt::format("{}.unused", form_feature(form));
    trait.what += ", with no name of that form below it";
  }
  if (form == NameForm::kOtherName || form == NameForm::kX400Address ||
      form == NameForm::kEdiPartyName || form == NameForm::kRegisteredId) {
    trait.key = "nameConstraints.rare-form";
    trait.rule = Rule::kPathNameUnprocessable;
    trait.duty = unowed("4.2.1.10");
  }
  return trait;
}

std::uint8_t form_tag(Bytes subtree) { return input::ber::read(subtree).first_child().tag; }

void add_list(Scene& scene, std::size_t position, const der::List<x509::GeneralSubtree>& list,
              std::string_view name) {
  const path::Source source = scene.objects.path[position].source;
  const std::vector<Bytes> items = items_of(list);
  // The only one of its form goes as that, and not as one of several.
  std::vector<Bytes> alike = items;
  if (items.size() <= Scene::kMostLookedInto) {
    std::erase_if(alike, [&items](Bytes item) {
      return std::ranges::count(items, form_tag(item), form_tag) == 1;
    });
  }
  scene.add_items({.stage = Stage::kItem,
                   .key = "nameConstraints.several-subtrees",
                   .what = "several subtrees of one form",
                   .field = fmt::format("nameConstraints.{}Subtrees", name),
                   .source = source,
                   .area = area::kConstraints,
                   .rule = Rule::kPathNameNotPermitted,
                   .duty = owed("4.2.1.10", "nameConstraints")},
                  alike);
  if (items.size() > Scene::kMostLookedInto) return;
  std::size_t index = 0;
  for (const x509::GeneralSubtree& each : list) {
    if (index == items.size() || !each.base) break;
    const Bytes whole = items[index];
    if (each.has_distance()) {
      scene.add({.stage = Stage::kValue,
                 .key = "nameConstraints.distance",
                 .what = "a subtree with a minimum or a maximum",
                 .field = fmt::format("nameConstraints.{}Subtrees.minimum", name),
                 .source = source,
                 .area = area::kConstraints,
                 .rule = Rule::kExtNameConstraintsDistance,
                 .duty = unowed("4.2.1.10"),
                 .undos = {scene.put(source, whole, build::sequence({each.base.whole()}))}},
                whole);
    }
    Trait trait = subtree_trait(scene, {each.base, whole, source, name}, position);
    trait.undos = {scene.drop(source, whole)};
    scene.add(std::move(trait), whole);
    ++index;
  }
}

// 6.1.4 (g) intersects the permitted subtrees of two CAs, and one of the upper may meet several.
void add_narrowing(Scene& scene, std::size_t position, const Trait& common) {
  const HeldCertificate& lower = scene.objects.path[position];
  const std::vector<Bytes> own = items_of(lower.name_constraints->permitted);
  if (own.size() > Scene::kMostLookedInto) return;
  for (const HeldCertificate& upper : std::span(scene.objects.path).subspan(position + 1)) {
    if (!upper.name_constraints || upper.source.role == path::Role::kAnchor) continue;
    const std::vector<Bytes> wider = items_of(upper.name_constraints->permitted);
    if (wider.size() != 1 || std::ranges::count(own, form_tag(wider[0]), form_tag) < 2) continue;
    Trait& trait = scene.add(common, wider[0]);
    trait.stage = Stage::kFault;
    trait.key = "nameConstraints.narrowed-to-several";
    trait.what = "a permitted subtree that a lower CA narrows to several";
    trait.field = "nameConstraints.permittedSubtrees";
    for (const Bytes each : own) trait.undos.push_back(scene.drop(lower.source, each));
    trait.other_half = scene.drop(upper.source, wider[0]);
  }
}

// Names that the constraints of the CA at this position do not bind, though a library may think so.
void add_unbound_names(Scene& scene, std::size_t position, const Trait& common) {
  const auto add = [&](path::Source source, const char* key, const char* what, Edit undo) {
    Trait& trait = scene.add(common);
    trait.stage = Stage::kValue;
    trait.source = source;
    trait.key = key;
    trait.what = what;
    trait.undos = {std::move(undo)};
  };
  const HeldCertificate& holder = scene.objects.path[position];
  if (position != 0 && holder.subject_alt_name) {
    add(holder.source, "nameConstraints.own-name",
        "a CA whose own subjectAltName is outside the constraints that it sets",
        scene.drop(holder.source, holder.subject_alt_name.whole));
  }
  // A name that is added could only be refused for itself.
  if (position == 0 || !scene.look.own().accepted) return;
  const HeldCertificate& target = scene.target();
  const bool has_host =
      target.subject_alt_name && target.subject_alt_name->any_of([](const GeneralName& name) {
        return name.form() == NameForm::kDnsName;
      });
  Buffer host = build::dns_name("leaf.example.com");
  for (const x509::GeneralSubtree& each : holder.name_constraints->permitted) {
    if (each.base.form() != NameForm::kDnsName || !x509::is_host_name(each.base.text())) continue;
    target.subject.for_each_attribute([&](const x509::AttributeTypeAndValue& attribute) {
      if (has_host || !(attribute.type == oid::kCommonName) ||
          attribute.value.text() == each.base.text())
        return;
      add(target.source, "nameConstraints.commonName",
          "a target that has no dNSName, and a commonName outside a permitted dNSName subtree",
          scene.put(target.source, attribute.value.whole(), build::utf8(each.base.text())));
      // An application that matches hosts in the commonName has reason to hold it to the subtree.
      scene.traits.back().duty = unowed("4.2.1.10");
    });
    host = each.base.whole().copy();
    for (std::size_t below = 1; below < position; ++below) {
      const HeldCertificate& middle = scene.objects.path[below];
      if (middle.subject_alt_name.present()) continue;
      add(middle.source, "nameConstraints.no-host-in-ca",
          "an intermediate that has no dNSName, below a permitted dNSName subtree",
          set_extension(middle.source, build::subject_alt_name({each.base.whole()})));
    }
    break;
  }
  if (target.subject_alt_name.present()) return;
  add(target.source, "nameConstraints.no-host-in-target",
      "a target that has no subjectAltName, below name constraints",
      set_extension(target.source, build::subject_alt_name({host})));
  // It may refuse because it cannot tell whether the commonName is a host.
  scene.traits.back().duty = unowed("4.2.1.10");
}

void add_initial(Scene& scene, std::vector<Buffer> path::Options::*input, std::string_view list) {
  for (const Buffer& encoded : scene.options.*input) {
    der::Reader in(encoded, nullptr);
    const GeneralName base = GeneralName::read(in, der::kInner);
    if (!base) continue;
    Trait trait =
        subtree_trait(scene, {base, encoded, std::nullopt, list}, scene.objects.path.size() - 1);
    trait.key = "initial-subtrees";
    trait.field = fmt::format("initial_{}_subtrees.{}", list, to_string(base.form()));
    trait.uses.emplace_back("initial-subtrees");
    trait.undos = {
        [input, encoded](conformance::Case& made) { std::erase(made.options.*input, encoded); }};
    scene.add(std::move(trait), encoded);
  }
}

}  // namespace

std::vector<std::string> constraint_features(NameForm form, std::string_view list) {
  std::vector<std::string> all{std::string(area::kConstraints), form_feature(form)};
  if (form == NameForm::kDnsName || form == NameForm::kRfc822Name || form == NameForm::kUri)
    all.emplace_back("nameConstraints.hosts");
  if (list.empty()) return all;
  all.push_back(fmt::format("nameConstraints.{}", list));
  all.push_back(fmt::format("{}.{}", form_feature(form), list));
  return all;
}

void add_constraint_traits(Scene& scene) {
  // Where a name breaks a constraint, only the way down to that name counts.
  const std::vector<HeldCertificate>& path = scene.objects.path;
  const path::PathFinding* broken =
      find_finding(scene.look.own(), [](const path::PathFinding& each) {
        return each.rejects && info(each.rule).reason == Reason::kNameConstraints;
      });
  const auto bound = broken == nullptr
                         ? path.end()
                         : std::ranges::find(path, broken->source, &HeldCertificate::source);
  const auto lowest = static_cast<std::size_t>(bound == path.end() ? 0 : bound - path.begin());
  std::size_t constraining = 0;
  for (std::size_t position = 0; position < scene.objects.path.size(); ++position) {
    const HeldCertificate& holder = scene.objects.path[position];
    if (!holder.name_constraints) continue;
    const x509::NameConstraints& constraints = *holder.name_constraints;
    const Trait combined{.stage = Stage::kItem,
                         .field = "nameConstraints",
                         .source = holder.source,
                         .area = area::kConstraints,
                         .rule = Rule::kPathNameNotPermitted,
                         .duty = owed("6.1.4", "nameConstraints")};
    add_narrowing(scene, position, combined);
    add_unbound_names(scene, position, combined);
    add_list(scene, position, constraints.permitted, "permitted");
    add_list(scene, position, constraints.excluded, "excluded");
    // These only describe: each subtree can go by itself.
    if (constraints.permitted && constraints.excluded) {
      Trait& trait = scene.add(combined);
      trait.key = "nameConstraints.both-lists";
      trait.what = "both permitted and excluded subtrees";
    }
    if (++constraining > 1 || position > lowest + 1) {
      Trait& trait = scene.add(combined);
      trait.key = "nameConstraints.from-above";
      trait.what = "constraints, with another CA between them and the name";
    }
  }
  add_initial(scene, &path::Options::initial_permitted_subtrees, "permitted");
  add_initial(scene, &path::Options::initial_excluded_subtrees, "excluded");
}

}  // namespace dervish::differential
