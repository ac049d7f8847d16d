#pragma once

// A generated bug, which is laid over a worker's answers.

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "differential/protocol/verdict.h"
#include "planting/exam/property.h"
#include "planting/peers/relay.h"

namespace dervish::planting::exam {

class Bug {
 public:
  // The same arguments give the same bug everywhere. Its kind is `number` modulo kind_count().
  Bug(std::uint64_t seed, std::uint64_t number, Scope scope = Scope::kCertificates);
  static Bug parse(const std::string& name);
  static std::size_t kind_count(Scope scope = Scope::kCertificates);

  // "SEED:NUMBER" or "ocsp:SEED:NUMBER"
  [[nodiscard]] const std::string& name() const { return name_; }
  // One sentence.
  [[nodiscard]] std::string description() const;
  // Whether it drops a check. Otherwise it rejects.
  [[nodiscard]] bool accepts() const { return dropped_ != Reason::kNone; }

  [[nodiscard]] bool has_property(const Request& request) const { return property_.holds(request); }
  // Whether it changes such a verdict on some request.
  [[nodiscard]] bool may_change(const differential::Verdict& verdict) const;
  // Whether it turns the worker's verdict round. A check is dropped only if it finds all that is
  // wrong, since the worker does not say what it would have found next.
  [[nodiscard]] bool changes(const differential::Verdict& verdict, const Request& request) const;

 private:
  std::string name_;
  Property property_;
  Reason dropped_ = Reason::kNone;
  std::optional<Rule> dropped_rule_;  // Of that reason. Without it, all of them are dropped.
};

// The worker's answer, turned round if one of the bugs changes it.
std::string answer_with(std::span<const Bug> bugs, const std::string& request,
                        const peers::Answerer& worker);

}  // namespace dervish::planting::exam
