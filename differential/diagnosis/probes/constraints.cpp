// Name constraints: each form, in each list, on each place where a name can be.
#include <algorithm>

#include <fmt/format.h>

#include "differential/diagnosis/probes/table.h"

namespace dervish::differential::probes {
namespace {

using x509::NameForm;

struct Form {
  NameForm form;
  Der base;
  Der inside;
  Der outside;
};

Der unit(std::string_view name) { return rdn(oid::kOrganizationalUnitName, utf8(name)); }
Der mailbox(std::string_view address) { return rdn(oid::kEmailAddress, ia5(address)); }

std::vector<Form> forms() {
  const Der leaf = rdn(oid::kCommonName, utf8("Test Leaf"));
  return {{NameForm::kDnsName, dns_name("example.com"), dns_name("leaf.example.com"),
           dns_name("leaf.example.org")},
          {NameForm::kRfc822Name, email_name("example.com"), email_name("a@example.com"),
           email_name("a@example.org")},
          {NameForm::kUri, uri_name("example.com"), uri_name("http://example.com/"),
           uri_name("http://example.org/")},
          {NameForm::kIpAddress, ip_name("192.0.2.0/24"), ip_name("192.0.2.1"),
           ip_name("198.51.100.1")},
          {NameForm::kDirectoryName, directory_name(test_name({unit("Inside")})),
           directory_name(test_name({unit("Inside"), leaf})),
           directory_name(test_name({unit("Beyond"), leaf}))}};
}

void constrain(Certificate& authority, const Form& form, bool excludes) {
  authority.extensions.set(excludes ? name_constraints({}, {form.base})
                                    : name_constraints({form.base}));
}

void add_form(Table& table, const Form& form) {
  const std::string_view name = to_string(form.form);
  const std::string id = fmt::format("nameConstraints.{}", name);
  const bool directory = form.form == NameForm::kDirectoryName;
  const bool in_subject_too = directory || form.form == NameForm::kRfc822Name;
  table.row(id, fmt::format("constraints on {}", name), id, owed("4.2.1.10", directory ? "" : id),
            kPathNameNotPermitted);
  if (in_subject_too) {
    table.part(id + ".on-subject",
               directory ? "directoryName constraints on the subject"
                         : "rfc822Name constraints on an emailAddress in the subject");
    table.part(id + ".on-subjectAltName", fmt::format("{} constraints on subjectAltName", name));
  }
  for (const bool excludes : {false, true}) {
    const std::string list = excludes ? "excluded" : "permitted";
    table.part(id + "." + list, fmt::format("{} {} subtrees", list, name),
               fmt::format("nameConstraints.{}Subtrees.{}", list, name),
               excludes ? kPathNameExcluded : kPathNameNotPermitted);
    const auto ids = [&](const char* place) {
      Ids all{id + "." + list, "nameConstraints." + list, id + place,
              std::string("nameConstraints") + place};
      if (!directory && form.form != NameForm::kIpAddress)
        all.emplace_back("nameConstraints.hosts");
      return all;
    };
    const auto subject = [&](bool inside) {
      const Der leaf = rdn(oid::kCommonName, utf8("Test Leaf"));
      return directory ? test_name({unit(inside ? "Inside" : "Beyond"), leaf})
                       : test_name({leaf, mailbox(inside ? "a@example.com" : "a@example.org")});
    };
    table.probe(ids(".on-subjectAltName"), [&](Chain& chain, bool broken) {
      constrain(chain.ca(), form, excludes);
      if (directory) chain.leaf.subject = subject(!excludes);
      chain.leaf.extensions.set(
          subject_alt_name({broken == excludes ? form.inside : form.outside}));
    });
    if (form.form == NameForm::kIpAddress) {
      if (!excludes) table.part(id + ".v6", "constraints on IPv6 addresses");
      Ids of_v6 = ids(".on-subjectAltName");
      of_v6.insert(of_v6.begin(), id + ".v6");
      table.probe(of_v6, [&](Chain& chain, bool broken) {
        constrain(chain.ca(), {form.form, ip_name("2001:db8::/32")}, excludes);
        chain.leaf.extensions.set(
            subject_alt_name({ip_name(broken == excludes ? "2001:db8::1" : "2001:db9::1")}));
      });
    }
    if (!in_subject_too) continue;
    table.probe(ids(".on-subject"), [&](Chain& chain, bool broken) {
      constrain(chain.ca(), form, excludes);
      chain.leaf.subject = subject(broken == excludes);
      if (!directory) chain.leaf.extensions.remove(oid::kSubjectAltName);
    });
  }
}

}  // namespace

void add_constraint_features(Table& table) {
  table.row("nameConstraints", "name constraints", "nameConstraints", owed("4.2.1.10"),
            kPathNameNotPermitted);
  table.features.back().listed = false;
  table.part("nameConstraints.permitted", "permitted subtrees",
             "nameConstraints.permittedSubtrees");
  table.part("nameConstraints.excluded", "excluded subtrees", "nameConstraints.excludedSubtrees",
             kPathNameExcluded);
  table.part("nameConstraints.hosts", "constraints on hosts, in a dNSName, a mailbox or a URI");
  table.part("nameConstraints.on-subject", "name constraints on the subject");
  table.part("nameConstraints.on-subjectAltName", "name constraints on subjectAltName");
  table.part("nameConstraints.on-intermediate", "name constraints on the names of an intermediate");
  const std::vector<Form> all = forms();
  for (const Form& form : all) add_form(table, form);
  const Form& host = all.front();
  table.probe({"nameConstraints.on-intermediate"}, [&host](Chain& chain, bool broken) {
    chain.set_intermediates(2);
    constrain(chain.at(2), host, false);
    chain.at(1).extensions.set(subject_alt_name({broken ? host.outside : host.inside}));
  });
  table.row("initial-subtrees", "the caller's initial subtrees", "initial_permitted_subtrees",
            owed("6.1.1"), kPathNameNotPermitted);
  table.probe({"initial-subtrees"}, [](Chain& chain, bool broken) {
    chain.options.initial_permitted_subtrees = {dns_name(broken ? "example.org" : "example.com")};
  });
}

}  // namespace dervish::differential::probes
