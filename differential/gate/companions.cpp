#include "differential/gate/companions.h"

#include <algorithm>
#include <map>

namespace dervish::differential {
namespace {

// The extension or the field of the signed part. Those that one piece of code handles have one
// name.
std::string holder_of(const Cause& cause) {
  constexpr auto kTogether = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"signatureValue", "signature"},
      {"signatureAlgorithm", "signature"},
      {"subjectPublicKeyInfo", "signature"},
      {"issuer", "subject"},
      {"authorityKeyIdentifier", "subject"},
      {"subjectKeyIdentifier", "subject"},
      {"purposes", "extKeyUsage"},
      {"names", "subjectAltName"},
      {"key_usage", "keyUsage"},
      {"thisUpdate", "nextUpdate"},
      {"policyConstraints", "certificatePolicies"},
      {"policyMappings", "certificatePolicies"},
      {"inhibitAnyPolicy", "certificatePolicies"},
      {"issuingDistributionPoint", "cRLDistributionPoints"},
      {"distributionPoint", "cRLDistributionPoints"},
  });
  if (!cause.trigger) return {};
  const std::string first = cause.trigger->field.substr(0, cause.trigger->field.find('.'));
  if (first.starts_with("initial_") && first.find("polic") != std::string::npos)
    return "certificatePolicies";
  const auto found =
      std::ranges::find(kTogether, first, &std::pair<std::string_view, std::string_view>::first);
  return found == kTogether.end() ? first : std::string(found->second);
}

// Name constraints have separate code for each form of name.
bool is_same_form(const Cause& a, const Cause& b) {
  const auto form_of = [](const Cause& cause) {
    const std::string& field = cause.trigger->field;
    const std::string last = field.substr(field.rfind('.') + 1);
    return field.starts_with("nameConstraints.") && !last.ends_with("Subtrees") ? last : "";
  };
  return form_of(a).empty() || form_of(b).empty() || form_of(a) == form_of(b);
}

bool is_same_corner(const Cause& a, const Cause& b) {
  const auto corner = [](const Cause& cause) {
    const std::string trigger = cause.key.substr(0, cause.key.find('+'));
    return trigger.substr(trigger.rfind('.') + 1);
  };
  return !a.plain && !b.plain && corner(a) == corner(b);
}

// The cases that have just lost their verdicts for one cause, in one field.
struct Loss {
  std::string cause;
  const Divergence* found;  // Of the gravest case.
  // Each case, and the place of this divergence among its own.
  std::vector<std::pair<CaseResult*, std::size_t>> cases;
  std::set<std::string> cures;  // Those that all the cases have.
  std::set<std::string> areas;
  std::size_t by_chance = 0;  // How many it used to reject with or without their faults.
  bool known = false;         // The baseline has the cause, and yet had these cases right.
  bool rejects = false;
  const Loss* host = nullptr;

  [[nodiscard]] bool is_mild() const {
    return is_allowed(found->kind) || found->kind == Class::kAcceptsMalformed ||
           found->cause.key == kUnanswered;
  }
  [[nodiscard]] bool was_chance() const { return 2 * by_chance > cases.size(); }
  [[nodiscard]] std::string area() const {
    const std::string& feature = found->cause.feature;
    return feature.empty() ? found->area : feature.substr(0, feature.find('.'));
  }
  [[nodiscard]] bool accepts() const { return found->kind == Class::kAcceptsInvalid; }
  [[nodiscard]] bool is_vague() const {
    return found->is_vague || (known && !(found->cause.plain && accepts()));
  }
  [[nodiscard]] bool is_whole_feature() const {
    return found->cause.plain && !found->cause.feature.empty();
  }

  // Less is a likelier host. No invalid path that gets through is to stand under a title that
  // speaks only of rejections, and a feature that has stopped working says more than a corner does.
  [[nodiscard]] int rank() const {
    if (was_chance()) return is_mild() ? 8 : 5;
    if (accepts()) return is_vague() ? 1 : 0;
    if (!is_mild() && !is_vague()) return 2;
    if (is_whole_feature() && !known && rejects) return 3;
    if (!is_mild()) return 4;
    return is_whole_feature() ? 6 : 7;
  }
};

bool shares_a_cure(const Loss& a, const Loss& b) {
  return std::ranges::any_of(a.cures,
                             [&b](const std::string& key) { return b.cures.contains(key); });
}

bool goes_with(const Loss& minor, const Loss& major) {
  const Cause& ours = minor.found->cause;
  const Cause& theirs = major.found->cause;
  const bool accepts = major.accepts();
  // Where no path is needed, nothing else can be told.
  if (accepts && theirs.key == kPathFeature) return minor.is_mild() || minor.known;
  if (theirs.key == "everything") return true;
  // What it refused for being critical is now let through, whatever else is wrong with it.
  if (accepts && theirs.key == area::kCritical && minor.is_mild()) return true;
  const bool same_checks = minor.areas.contains(major.area());
  if (minor.is_vague() && (same_checks || shares_a_cure(minor, major) ||
                           ((minor.known || minor.found->kind == Class::kUnexplained) &&
                            minor.rejects && major.rejects)))
    return true;
  if (minor.is_mild() && !major.is_mild() && same_checks) return true;
  // A library that refused a whole feature, and now lets it pass, has lost no check of its own
  // there. What has changed is how it meets critical extensions, or the checks beside that feature.
  if (minor.was_chance() && !major.was_chance() && accepts &&
      (same_checks || major.area() == area::kCritical))
    return true;
  const bool other_way = minor.found->kind == Class::kRejectsValid && accepts;
  const std::string holder = holder_of(ours);
  // The framing of an Extension is that of whichever extension it holds.
  if (holder == "Extension" && !holder_of(theirs).empty()) return true;
  if (holder.empty() || holder != holder_of(theirs)) {
    const std::string parent = theirs.feature.substr(0, theirs.feature.rfind('.'));
    return other_way && theirs.plain && minor.cures.contains(parent);
  }
  return minor.is_mild() || (other_way && is_same_form(ours, theirs)) ||
         is_same_corner(ours, theirs);
}

// The likeliest host first.
std::vector<Loss> losses_of(Report& report, std::size_t implementation) {
  std::map<std::tuple<std::string, std::string, std::set<std::string>>, Loss> all;
  for (CaseResult& result : report.cases) {
    if (!result.regressed.contains(implementation)) continue;
    const auto found =
        std::ranges::find(result.diagnosed, implementation, &Divergence::implementation);
    if (found == result.diagnosed.end() || !found->of_verdict) continue;
    const auto place = static_cast<std::size_t>(found - result.diagnosed.begin());
    const std::string& cause = result.causes[place].id;
    Loss& loss = all.try_emplace({cause, holder_of(found->cause), found->cures},
                                 Loss{cause, &*found, {}, found->cures})
                     .first->second;
    if (found->kind < loss.found->kind) loss.found = &*found;
    loss.known = report.causes.at(cause).known;
    loss.rejects = loss.rejects || result.verdicts.at(implementation).answer == Answer::kReject;
    loss.cases.emplace_back(&result, place);
    loss.areas.insert(found->areas.begin(), found->areas.end());
    loss.by_chance += result.right_by_chance.count(implementation);
  }
  std::vector<Loss> losses;
  losses.reserve(all.size());
  for (auto& [key, loss] : all) losses.push_back(std::move(loss));
  std::ranges::stable_sort(losses, {}, [](const Loss& each) {
    return std::tuple(each.rank(), harm_of(each.found->cause), each.found->kind,
                      -static_cast<std::ptrdiff_t>(each.cases.size()));
  });
  return losses;
}

// Where either of two triggers can be taken out, the one that cures more cases is the cause.
void join_by_cures(std::vector<Loss>& losses) {
  std::map<std::string, std::size_t> cured;
  std::map<std::string, const Loss*> hosts;
  for (const Loss& loss : losses) {
    for (const std::string& key : loss.cures) cured[key] += loss.cases.size();
    hosts.emplace(loss.found->cause.key, &loss);
  }
  const auto breadth = [&cured](const Loss& loss) {
    const Cause& cause = loss.found->cause;
    return std::pair(cause.plain, cured[cause.key.substr(0, cause.key.find('+'))]);
  };
  for (Loss& loss : losses) {
    const Loss* widest = &loss;
    for (const std::string& key : loss.cures) {
      const auto host = hosts.find(key);
      if (host != hosts.end() && host->second->found->kind <= loss.found->kind &&
          breadth(*host->second) > breadth(*widest))
        widest = host->second;
    }
    if (widest->cause != loss.cause) loss.host = widest;
  }
}

void join_by_checks(std::vector<Loss>& losses) {
  std::vector<const Loss*> staying;
  for (Loss& loss : losses) {
    const auto is_own = [&loss](const Loss* each) {
      return each->cause == loss.cause &&
             holder_of(each->found->cause) == holder_of(loss.found->cause);
    };
    if (loss.host != nullptr || std::ranges::any_of(staying, is_own)) continue;
    const auto host =
        std::ranges::find_if(staying, [&loss](const Loss* each) { return goes_with(loss, *each); });
    if (host == staying.end()) {
      staying.push_back(&loss);
    } else {
      loss.host = *host;
    }
  }
}

void move(Report& report, const Loss& loss, const std::string& host) {
  ReportedCause& to = report.causes.at(host);
  ReportedCause& from = report.causes.at(loss.cause);
  to.companions.insert(loss.found->cause.title);
  for (const auto& [result, place] : loss.cases) {
    CauseOfCase& cause = result->causes[place];
    cause.id = host;
    Member& member = from.members.at(cause.own);
    to.members[cause.own].add({1, result->id, member.clause, member.clause_url});
    if (--member.count == 0) from.members.erase(cause.own);
    const auto kept = std::ranges::find(from.cases, result->id, &conformance::Case::id);
    if (kept != from.cases.end()) {
      to.keep(*kept);
      from.cases.erase(kept);
    }
    to.suites.insert(result->suite);
  }
  to.count += loss.cases.size();
  to.worse += loss.cases.size();
  from.count -= loss.cases.size();
  from.worse -= loss.cases.size();
}

// A member's example may have moved to another cause.
void renew_examples(Report& report) {
  for (auto& [id, reported] : report.causes) {
    for (auto& [own, member] : reported.members) member.example.clear();
  }
  for (const CaseResult& result : report.cases) {
    for (const CauseOfCase& cause : result.causes) {
      Member& member = report.causes.at(cause.id).members.at(cause.own);
      member.add({0, result.id, member.clause, member.clause_url});
    }
  }
}

}  // namespace

void gather_companions(Report& report, std::size_t implementation) {
  std::vector<Loss> losses = losses_of(report, implementation);
  if (losses.empty()) return;
  join_by_cures(losses);
  join_by_checks(losses);
  for (const Loss& loss : losses) {
    // Each step goes to a wider cause or to one that stays, so this ends.
    const Loss* host = &loss;
    while (host->host != nullptr) host = host->host;
    if (host->cause != loss.cause) move(report, loss, host->cause);
  }
  for (const Loss& loss : losses) {
    const auto left = report.causes.find(loss.cause);
    if (left != report.causes.end() && left->second.count == 0) report.causes.erase(left);
  }
  renew_examples(report);
}

}  // namespace dervish::differential
