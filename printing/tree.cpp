#include "printing/tree.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include <dervish/der/reader.h>
#include <dervish/der/strings.h>
#include <dervish/der/time.h>
#include <dervish/x509/general_name.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/ocsp.h>
#include <dervish/x509/oids.h>
#include <dervish/x509/transparency.h>

#include "input/ber.h"
#include "input/names.h"
#include "input/shape.h"
#include "input/text.h"

namespace dervish::printing {
namespace {

constexpr std::size_t kShortHex = 20;
constexpr std::size_t kShortText = 120;

std::string hex_value(Bytes bytes, TreeStyle style) {
  if (style.whole_values || bytes.size() <= kShortHex) return to_hex(bytes);
  return fmt::format("{}... ({} bytes)", to_hex(bytes.take(kShortHex - 4)), bytes.size());
}

std::string text_value(std::string_view text, TreeStyle style) {
  if (style.whole_values || text.size() <= kShortText)
    return '"' + input::escape_controls(text) + '"';
  std::size_t end = kShortText;
  while (end > kShortText - 4 && (text[end] & 0xc0) == 0x80) --end;
  return '"' + input::escape_controls(text.substr(0, end)) + "\"...";
}

std::string integer_value(const der::Integer& integer, TreeStyle style) {
  const Bytes content = integer.content();
  if (content.empty() || content.size() > 4) return hex_value(content, style);
  const bool plain = content.size() == 1 && !integer.negative();
  return plain ? std::to_string(integer.clamped())
               : fmt::format("{} ({})", integer.clamped(), to_hex(content));
}

std::string oid_value(Bytes content, TreeStyle style) {
  if (content.empty() || content.back() >= 0x80 || content.size() > kShortText) {
    return hex_value(content, style);
  }
  const std::string name = oid::describe(content);
  const std::string dotted = der::oid_to_string(content);
  return name == dotted ? dotted : fmt::format("{} ({})", name, dotted);
}

std::string bits_value(const der::BitString& bits, TreeStyle style) {
  std::string value = hex_value(bits.octets(), style);
  if (bits.unused_bits() != 0) value += fmt::format(", {} unused", bits.unused_bits());
  return value;
}

std::string usage_names(const der::BitString& bits) {
  std::string names;
  for (std::size_t bit = 0; bit < input::kKeyUsageNames.size(); ++bit) {
    if (!bits.test(bit)) continue;
    names += fmt::format("{}{}", names.empty() ? "" : ", ", input::kKeyUsageNames.at(bit));
  }
  return " (" + names + ")";
}

std::string timestamp_words(Bytes list, TreeStyle style) {
  std::string words;
  for (const auto& each :
       x509::parse_timestamps(list).value_or(std::vector<x509::SignedCertificateTimestamp>{})) {
    constexpr std::uint64_t kEndOf9999 = 253'402'300'799;
    words += words.empty() ? "" : "; ";
    if (each.version != 0) {
      words += fmt::format("a timestamp of version {}", each.version + 1);
      continue;
    }
    const std::uint64_t seconds = each.milliseconds / 1000;
    words +=
        fmt::format("log {} at {}", hex_value(each.log_id, style),
                    seconds > kEndOf9999 ? "a time after 9999"
                                         : der::format_time(static_cast<std::int64_t>(seconds)));
  }
  return words.empty() ? words : " (" + words + ")";
}

bool is_general_name(const der::Element& element, const x509::Field& field, Bytes extension) {
  const der::Tag tag = element.tag();
  if (tag.tag_class() != der::TagClass::kContext || tag.number() >= x509::kNameFormCount) {
    return false;
  }
  if (!field.name.starts_with('[')) return field.name == "base" || field.name == "accessLocation";
  const std::string_view list = field.path.substr(0, field.path.size() - field.name.size());
  if (list.ends_with("extnValue")) {
    return extension == oid::kSubjectAltName || extension == oid::kIssuerAltName ||
           extension == oid::kCertificateIssuer;
  }
  return list.ends_with("fullName") || list.ends_with("Issuer") || list.ends_with("Authorities");
}

std::string name_value(const x509::GeneralName& name, TreeStyle style) {
  const Bytes content = name.content();
  if (name.form() == x509::NameForm::kRegisteredId) return oid_value(content, style);
  if (name.form() != x509::NameForm::kIpAddress) return text_value(name.text(), style);
  if (content.size() == 4 || content.size() == 16) return x509::format_ip_address(content);
  if (content.size() != 8 && content.size() != 32) return hex_value(content, style);
  return x509::format_ip_address(content.take(content.size() / 2)) + "/" +
         x509::format_ip_address(content.drop(content.size() / 2));
}

// An IMPLICIT tag hides the type, so the contents have to tell whether they are text.
std::string tagged_value(Bytes content, TreeStyle style) {
  const auto printable = [](std::uint8_t byte) { return byte >= 0x20 && byte < 0x7f; };
  const bool text = content.size() > 3 && std::ranges::all_of(content, printable);
  return text ? text_value(as_text(content), style) : hex_value(content, style);
}

std::string value_of(const der::Element& element, TreeStyle style) {
  const der::Tag tag = element.tag();
  const Bytes content = element.content();
  if (tag.tag_class() != der::TagClass::kUniversal) return tagged_value(content, style);
  if (tag == der::kBoolean && content.size() == 1) {
    return fmt::format("{} ({})", content[0] != 0 ? "TRUE" : "FALSE", to_hex(content));
  }
  if (tag == der::kInteger || tag == der::kEnumerated) return integer_value({element}, style);
  if (tag == der::kOid) return oid_value(content, style);
  if (tag == der::kBitString) return bits_value({element}, style);
  if (tag == der::kUtcTime || tag == der::kGeneralizedTime) {
    const der::Time time = der::decode_time(element, tag, nullptr);
    const std::string text = text_value(element.text(), style);
    return time.valid ? fmt::format("{} ({})", text, der::format_time(time.seconds)) : text;
  }
  if (const auto text = der::decode_string(tag, content)) {
    return text_value(der::to_utf8(*text), style);
  }
  return hex_value(content, style);
}

std::string enumerated_name(const der::Integer& number, const x509::Field& field, Bytes extension) {
  std::string_view name;
  if (field.name == "responseStatus") {
    x509::OcspResponse response;
    response.status = number;
    name = response.status_name();
  } else if (field.path.ends_with("revocationReason") || extension == oid::kReasonCode) {
    x509::SingleResponse single;
    single.revocation_reason = number;
    if (static_cast<std::int64_t>(single.reason()) == number.clamped())
      name = to_string(single.reason());
  }
  return name.empty() ? "" : fmt::format(" ({})", name);
}

class RowMaker {
 public:
  RowMaker(Bytes der, std::span<const Finding> findings, TreeStyle style,
           const std::function<void(const TreeRow&)>& visit)
      : public_size_(public_size(der)), findings_(findings), style_(style), visit_(visit) {}

  // A row waits for the next field, which says whether it has children and where its findings end.
  void add(const x509::Field& field) {
    if (held_ && field.depth > held_->depth) held_->value.clear();
    flush(field.offset);
    TreeRow row{field.offset, field.element.size(), field.depth, std::string(field.name)};
    Diagnostics ignored;
    const der::Element element = der::Reader(field.element, &ignored).element(der::kInner);
    row.type = element ? to_string(element.tag()) : "(unreadable)";
    if (field.name == "extnID") extension_ = element.content();
    const bool is_name = is_general_name(element, field, extension_);
    if (is_name) row.type += fmt::format(" {}", to_string(x509::GeneralName{element}.form()));
    if (element && !element.tag().constructed()) {
      if (could_be_key(row)) {
        row.value = "(withheld: it could be a key)";
      } else {
        row.value = is_name ? name_value({element}, style_) : value_of(element, style_);
      }
    }
    if (extension_ == oid::kKeyUsage && element.tag() == der::kBitString &&
        field.path.ends_with("extnValue")) {
      row.value += usage_names({element});
    }
    if (extension_ == oid::kSignedCertificateTimestamps && field.path.ends_with("extnValue") &&
        field.name.empty() && !could_be_key(row)) {
      row.value += timestamp_words(field.element, style_);
    }
    if (element.tag() == der::kEnumerated)
      row.value += enumerated_name({element}, field, extension_);
    held_ = std::move(row);
  }

  // Gives out the row that is held, and the findings before `next_offset`.
  void flush(std::size_t next_offset) {
    if (held_) {
      held_->findings = take_before(std::min(next_offset, held_->offset + held_->length));
      visit_(*held_);
    }
    while (!findings_.empty() && findings_.front().offset < next_offset) {
      TreeRow row{findings_.front().offset, findings_.front().length, 0, "", "(not read)"};
      row.findings = take_before(row.offset + 1);
      visit_(row);
    }
  }

 private:
  [[nodiscard]] bool could_be_key(const TreeRow& row) const {
    return row.offset + row.length > public_size_ && row.length >= input::kShortestSecret;
  }

  std::span<const Finding> take_before(std::size_t offset) {
    std::size_t count = 0;
    while (count < findings_.size() && findings_[count].offset < offset) ++count;
    return std::exchange(findings_, findings_.subspan(count)).first(count);
  }

  std::size_t public_size_;
  std::span<const Finding> findings_;
  TreeStyle style_;
  const std::function<void(const TreeRow&)>& visit_;
  std::optional<TreeRow> held_;
  Bytes extension_;  // The identifier of the latest one.
};

bool is_known_response(Bytes der) {
  Diagnostics ignored;
  const x509::OcspResponse response = x509::decode_ocsp_response(der, ignored);
  return response.tbs || (response.intact && !response.type);
}

}  // namespace

std::size_t public_size(Bytes der) {
  const input::ber::Element outer = input::ber::read(der);
  const input::Shape shape = input::shape_of(outer);
  if (shape != input::Shape::kCertificate && shape != input::Shape::kCrl && !is_known_response(der))
    return 0;
  return outer.whole.size();
}

void for_each_row(Bytes der, x509::ObjectType type, std::span<const Finding> findings,
                  TreeStyle style, const std::function<void(const TreeRow&)>& visit) {
  RowMaker rows(der, findings, style, visit);
  x509::for_each_field(der, type, [&rows](const x509::Field& field) { rows.add(field); });
  rows.flush(der.size() + 1);
}

}  // namespace dervish::printing
