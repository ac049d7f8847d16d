#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/fields.h>
#include <dervish/x509/ocsp.h>

#include <algorithm>
#include <numeric>
#include <string>

namespace dervish::x509 {
namespace {

std::size_t offset_in(Bytes input, Bytes part) {
  return part.empty() ? 0 : static_cast<std::size_t>(part.data() - input.data());
}

// Turns the reader's visits into paths, by keeping the elements that are still open.
class FieldNamer : public Tracer {
 public:
  FieldNamer(Bytes input, const std::function<void(const Field&)>& visit)
      : input_(input), visit_(visit) {
    open_.reserve(16);
    path_.reserve(128);
  }

  void visit(const char* name, Bytes element) override {
    const std::size_t offset = offset_in(input_, element);
    if (offset < next_offset_) return;  // Parameters are read again once their meaning is known.
    next_offset_ = offset + 1;
    while (!open_.empty() && open_.back().end <= offset) open_.pop_back();
    path_.resize(open_.empty() ? 0 : open_.back().path_size);
    std::string step = name;
    if (step == der::kItem) {
      step = '[' + std::to_string(open_.empty() ? 0 : open_.back().items++) + ']';
    } else if (!step.empty() && !path_.empty()) {
      path_ += '.';
    }
    path_ += step;
    visit_({path_, step, element, offset, open_.size()});
    open_.push_back({offset + element.size(), path_.size(), 0});
  }

 private:
  struct Open {
    std::size_t end;
    std::size_t path_size;
    std::size_t items;
  };

  Bytes input_;
  const std::function<void(const Field&)>& visit_;
  std::vector<Open> open_;
  std::string path_;
  std::size_t next_offset_ = 0;
};

// The contents of the first element, as far as they are there and whatever its length claims.
Bytes enter(Bytes input) {
  if (input.size() < 2) return {};
  return input.drop(input[1] > 0x80 ? input[1] - 0x80U + 2 : 2);
}

const char* whole_name(ObjectType type) {
  if (type == ObjectType::kAnyDer) return "element";
  if (type == ObjectType::kOcspResponse) return "ocspResponse";
  return type == ObjectType::kCrl ? "certificateList" : "certificate";
}

std::string message_for(const Fault& fault) {
  std::string message(info(fault.rule).summary);
  if (!fault.detail.empty()) message.insert(message.size() - 1, " (" + fault.detail + ")");
  return message;
}

}  // namespace

ObjectType guess_type(Bytes input) {
  if (der::Reader(enter(input), nullptr).at(der::kEnumerated)) return ObjectType::kOcspResponse;
  // After an optional number, an algorithm and a name, a CRL has a time and a certificate has a
  // SEQUENCE of two.
  der::Reader fields(enter(enter(input)), nullptr);
  if (fields.at(der::context(0))) return ObjectType::kCertificate;
  if (fields.at(der::kSequence)) return ObjectType::kCrl;
  for (int skipped = 0; skipped < 3; ++skipped) fields.element(der::kInner);
  const bool time = fields.at(der::kUtcTime) || fields.at(der::kGeneralizedTime);
  return time ? ObjectType::kCrl : ObjectType::kCertificate;
}

void for_each_field(Bytes input, ObjectType type, const std::function<void(const Field&)>& visit) {
  FieldNamer namer(input, visit);
  Diagnostics log(&namer);
  if (type == ObjectType::kCertificate) decode_certificate(input, log);
  if (type == ObjectType::kCrl) decode_crl(input, log);
  if (type == ObjectType::kOcspResponse) decode_ocsp_response(input, log);
  if (type == ObjectType::kAnyDer) der::read_document(input, log);
}

std::vector<Finding> to_findings(Bytes input, ObjectType type, std::span<const Fault> faults,
                                 ProfileSet profiles) {
  std::vector<Finding> findings;
  if (faults.empty()) return findings;
  findings.reserve(faults.size());
  for (const Fault& fault : faults) {
    findings.push_back({fault.rule, info(fault.rule).kind,
                        fault.clause ? fault.clause : clause(fault.rule, profiles),
                        message_for(fault), whole_name(type), offset_in(input, fault.where),
                        fault.where.size()});
  }
  std::vector<Finding*> by_offset(findings.size());
  std::iota(by_offset.begin(), by_offset.end(), findings.data());
  const auto starts_before = [](const Finding* a, std::size_t offset) {
    return a->offset < offset;
  };
  std::sort(by_offset.begin(), by_offset.end(),
            [](const Finding* a, const Finding* b) { return a->offset < b->offset; });
  // Children come after their parents, so the innermost field that holds a finding has the last
  // word.
  for_each_field(input, type, [&](const Field& field) {
    if (field.name.empty()) return;
    const std::size_t end = field.offset + field.element.size();
    for (auto it =
             std::lower_bound(by_offset.begin(), by_offset.end(), field.offset, starts_before);
         it != by_offset.end() && (*it)->offset < end; ++it) {
      if ((*it)->offset + (*it)->length <= end) (*it)->field = field.path;
    }
  });
  return findings;
}

}  // namespace dervish::x509
