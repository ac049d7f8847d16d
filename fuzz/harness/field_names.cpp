#include "fuzz/harness/field_names.h"

#include <algorithm>

#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/ocsp.h>
#include <dervish/x509/oids.h>

#include "fuzz/harness/target.h"

namespace dervish::fuzz {

using x509::ObjectType;

FieldNames::FieldNames(Bytes input, ObjectType type) : input_(input), type_(type) {
  struct Parent {
    std::size_t index;
    std::size_t items;
  };
  std::vector<Parent> parents;
  x509::for_each_field(input, type, [&](const x509::Field& field) {
    const std::size_t end = field.offset + field.element.size();
    require(entries_.empty() || field.offset > entries_.back().offset,
            "fields come in the order of the input");
    require(field.depth <= parents.size(), "a field is at most one level below the last");
    require(
        field.depth == parents.size() || entries_[parents[field.depth].index].end <= field.offset,
        "a field starts after its elder sibling");
    parents.resize(field.depth);
    const Entry parent = parents.empty() ? Entry{0, input.size()} : entries_[parents.back().index];
    require(end <= parent.end, "a field lies inside its parent");
    const bool item = field.name.starts_with('[');
    require(!item || field.name == '[' + std::to_string(parents.back().items++) + ']',
            "the entries of a list are numbered from zero");
    const char* dot = item || field.name.empty() || parent.path.empty() ? "" : ".";
    require(field.path == parent.path + dot + std::string(field.name),
            "a field's path is its parent's and its name");
    parents.push_back({entries_.size(), 0});
    entries_.push_back({field.offset, end, std::string(field.path), std::string(field.name)});
  });
}

void FieldNames::check_elements(Bytes elements) const {
  bool own_grammar = false;
  for (der::Reader in(elements, nullptr); !in.done();) {
    const der::Element element = in.element(der::kItem);
    const auto offset = static_cast<std::size_t>(element.whole().data() - input_.data());
    const auto found = std::partition_point(
        entries_.begin(), entries_.end(), [&](const Entry& each) { return each.offset < offset; });
    require(found != entries_.end() && found->offset == offset &&
                found->end == offset + element.whole().size(),
            "every element is a field");
    if (element.tag().constructed()) check_elements(element.content());
    // These two are named as far as they fit their types, even where no profile checks them.
    own_grammar |=
        element.content() == oid::kBiometricInfo || element.content() == oid::kQcStatements;
    if (found->name != "extnValue" || own_grammar) continue;
    Diagnostics inside;
    der::read_document(element.content(), inside);
    if (inside.losses() == 0) check_elements(element.content());
  }
}

void FieldNames::check_complete() const {
  check_elements(input_);
  if (type_ == ObjectType::kAnyDer) return;
  Diagnostics log;
  const auto check_signature = [&](const x509::Signed& object) {
    if (!x509::decode_signature(object, log).r.empty()) check_elements(object.signature.octets());
  };
  if (type_ == ObjectType::kCrl) return check_signature(x509::decode_crl(input_, log));
  if (type_ == ObjectType::kOcspResponse) {
    const x509::OcspResponse response = x509::decode_ocsp_response(input_, log);
    check_elements(response.tbs.whole());
    return check_signature(response);
  }
  const x509::Certificate certificate = x509::decode_certificate(input_, log);
  check_signature(certificate);
  if (!x509::decode_public_key(certificate.key_info, log).exponent.empty()) {
    check_elements(certificate.key_info.key.octets());
  }
}

std::string FieldNames::around(std::size_t offset, std::size_t length) const {
  const auto innermost = std::find_if(entries_.rbegin(), entries_.rend(), [&](const Entry& each) {
    return !each.name.empty() && each.offset <= offset && offset + length <= each.end;
  });
  if (innermost != entries_.rend()) return innermost->path;
  if (type_ == ObjectType::kAnyDer) return "element";
  if (type_ == ObjectType::kOcspResponse) return "ocspResponse";
  return type_ == ObjectType::kCrl ? "certificateList" : "certificate";
}

}  // namespace dervish::fuzz
