#pragma once

// All that is known of one library's behaviours. A wrong answer that some claim covers needs no
// experiment, and any other leads to a new claim. Claims that turn out to be one bug share a cause.

#include <map>
#include <memory>
#include <mutex>

#include "differential/diagnosis/behaviour.h"

namespace dervish::differential {

using SharedBehaviour = std::shared_ptr<const Behaviour>;

// A wrong answer whose cause is still to be found.
struct Lead {
  SharedLook look;
  Symptoms kind{};
  Judgement charge;         // For an acceptance, with the rule of the finding.
  bool needs_claim = true;  // Otherwise it has a cause already, unless a claim takes it from that.
};

// Threads may share it. Its results depend on the order of the leads, among those about acceptances
// and among the others.
class Casebook {
 public:
  // A claim of an earlier run, whose cases are to have this cause again.
  void remember(const Cause& cause, const Judgement& judgement, const Claim& claim);
  // No more than `most` of each kind are kept.
  void add_evidence(const SharedLook& look, bool is_right, std::size_t most);
  [[nodiscard]] Evidence evidence() const;

  // The behaviours whose claims have survived and cover the case, the widest first.
  [[nodiscard]] std::vector<SharedBehaviour> covering(const Lead& lead) const;
  // One of those, or else one that has exceptions but whose edit cures the case.
  [[nodiscard]] SharedBehaviour find(const Lead& lead, Lab& lab) const;
  // For a case that is not found. Nothing is noted until the result is added.
  [[nodiscard]] SharedBehaviour inquire_into(const Lead& lead, Lab& lab) const;
  void add(const SharedBehaviour& behaviour);

  // A cause keeps the key that it has when this is first asked.
  Cause cause_of(const SharedBehaviour& behaviour, const Survey& survey);
  // The gravest first and, of those, the one that covers most.
  [[nodiscard]] std::vector<SharedBehaviour> behaviours_of(const std::string& key) const;

 private:
  struct Bug {
    std::optional<Cause> cause;
  };
  struct Entry {
    SharedBehaviour behaviour;
    std::shared_ptr<Bug> bug;
  };

  [[nodiscard]] std::vector<SharedBehaviour> snapshot(bool of_acceptances) const;
  void name_new_bugs(const Survey& survey);
  template <class Predicate>
  [[nodiscard]] std::vector<SharedBehaviour> ranked(Predicate wanted) const;

  mutable std::mutex mutex_;
  std::vector<Entry> entries_;
  Evidence evidence_;
  std::array<std::size_t, 4> kept_{};
};

}  // namespace dervish::differential
