#include "differential/peers/limbo_harness.h"

#include <algorithm>
#include <set>

#include <dervish/path/validate.h>
#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>

#include "conformance/builder/chain.h"
#include "conformance/suites/limbo.h"
#include "conformance/suites/limbo_derived.h"
#include "differential/peers/connection.h"
#include "differential/peers/exchange.h"
#include "differential/peers/limbo_request.h"
#include "differential/peers/limbo_results.h"

namespace dervish::differential {
namespace {

using conformance::Case;

constexpr const char* kPeerNameSetting = "peer name";
constexpr const char* kPoliciesSetting = "policy constraints";

// A harness reads one suite and ends.
struct HarnessCommand {
  std::string command;
  std::chrono::milliseconds timeout;
  bool needs_names = false;

  [[nodiscard]] tl::expected<HarnessResults, Verdict> run(std::span<const Case> cases) const {
    const auto started = Process::start(command);
    if (!started) return tl::unexpected(crash_verdict(started.error()));
    Process& process = **started;
    process.send(conformance::write_limbo(cases, {.supplies_peer_names = needs_names}));
    process.end_input();
    const auto output = process.read_all(deadline_after(timeout));
    if (!output) return tl::unexpected(no_answer(process, output.error(), timeout));
    if (output->empty())
      return tl::unexpected(no_answer(process, Process::Silence::kEnded, timeout));
    return read_harness_results(*output).map_error(
        [](const std::string& fault) { return nonsense(fault); });
  }

  // A verdict for each case, or else what became of the run.
  [[nodiscard]] tl::expected<std::vector<Verdict>, Verdict> ask(std::span<const Case> cases) const {
    auto outcome = run(cases);
    // The time includes starting the harness, which a busy machine can hold up once.
    if (!outcome && outcome.error().answer == Answer::kTimeout && cases.size() == 1) {
      outcome = run(cases);
    }
    return outcome.map([cases](const HarnessResults& results) {
      std::vector<Verdict> verdicts(cases.size(), {.native = "the harness gave no result for it"});
      for (const auto& [id, verdict] : results.verdicts) {
        const auto found = std::ranges::find(cases, id, &Case::id);
        if (found != cases.end())
          verdicts[static_cast<std::size_t>(found - cases.begin())] = verdict;
      }
      return verdicts;
    });
  }

  [[nodiscard]] Answer answer(const Case& test_case) const {
    const auto verdicts = ask({&test_case, 1});
    return verdicts ? verdicts->front().answer : verdicts.error().answer;
  }
};

// x509-limbo's OpenSSL and pyca harnesses end with status 1 at an object that the library refuses
// to parse. So does a sanitizer at a real fault, so the last words have to say which it was. A
// line of progress is no evidence: it has the id of the case in it.
bool refused_to_parse(const Verdict& failure) {
  const std::string words = x509::lower_case(failure.native_and_log());
  const std::string_view last_line = std::string_view(words).substr(words.rfind('\n') + 1);
  const auto has = [](std::string_view text, std::initializer_list<std::string_view> parts) {
    return std::ranges::any_of(parts, [text](auto part) { return text.find(part) != text.npos; });
  };
  return words.starts_with("exited with status 1:") && !has(words, {"sanitizer", "==aborting"}) &&
         (has(words, {"load_pem_x509_", "load_der_x509_"}) ||
          (has(last_line, {"pars", "decod", "malformed"}) &&
           has(last_line, {"fail", "error", "cannot", "not ", "n't", "unable"}) &&
           !has(last_line, {"json", "rfc 3339", "evaluating", "running test"})));
}

bool is_der_crl(const Buffer& der) { return x509::parse_crl(der).has_value(); }

bool is_all_der(const Case& test_case) {
  return std::ranges::all_of(test_case.sources(), [&test_case](path::Source source) {
    const Buffer& der = test_case.object(source);
    return source.role == path::Role::kCrl ? is_der_crl(der)
                                           : x509::parse_certificate(der).has_value();
  });
}

// The case without the objects that it is valid without. An invalid case is returned as it is.
Case without_bystanders(const Case& test_case) {
  const auto is_valid = [](const Case& each) {
    return path::validate(each.inputs(), each.options).accepted;
  };
  const path::Outcome outcome = path::validate(test_case.inputs(), test_case.options);
  if (!outcome.accepted) return test_case;
  std::set<Bytes> on_path;
  for (const path::Source source : outcome.path) on_path.insert(test_case.object(source));
  Case least = test_case;
  for (const auto list : {&Case::intermediates, &Case::anchors, &Case::crls}) {
    Case fewer = least;
    std::erase_if(fewer.*list, [&](const Buffer& der) {
      return list == &Case::crls ? !is_der_crl(der) : !on_path.contains(der);
    });
    if (is_valid(fewer)) least = std::move(fewer);
  }
  return least;
}

class LimboHarness : public Connection {
 public:
  LimboHarness(Introduction introduction, const PeerOptions& options,
               std::shared_ptr<Patience> patience)
      : Connection(std::move(introduction), options, std::move(patience)),
        harness_{introduction_.command, options.timeout,
                 introduction_.implementation.settings.contains(kPeerNameSetting)} {}

 private:
  [[nodiscard]] bool reads_pkix() const {
    return introduction_.implementation.can(capability::kPolicies);
  }

  [[nodiscard]] std::string obstacle(const Case& test_case) const override {
    if (reads_pkix()) return {};
    if (std::string lack = beyond_limbo(test_case); !lack.empty()) return lack;
    if (harness_.needs_names && test_case.options.peer_names.empty() &&
        !conformance::limbo::name_of_target(test_case)) {
      return "the harness needs a peer name, and the target has no host name or address";
    }
    if (introduction_.implementation.settings.contains(kPoliciesSetting) &&
        conformance::limbo::has_policy_constraints(test_case)) {
      return "the harness does not turn policy processing on";
    }
    return Connection::obstacle(test_case);
  }

  std::vector<Verdict> ask(Batch batch, std::vector<Edges>* /*edges*/) override {
    if (singly_ != 0) {
      --singly_;
      batch = batch.first(1);
    }
    std::vector<Case> cases = limbo_requests(batch);
    auto verdicts = harness_.ask(cases);
    if (verdicts) return std::move(*verdicts);
    if (cases.size() == 1) return {judge_failure(cases.front(), verdicts.error())};
    // Each half with a case that hangs would cost the whole timeout.
    if (verdicts.error().answer == Answer::kTimeout) {
      singly_ = cases.size();
      return ask(batch, nullptr);
    }
    // Halving is slow when many cases fail, so those that are likely to are asked one by one.
    const bool by_parsing = refused_to_parse(verdicts.error());
    std::vector<Verdict> found(cases.size());
    std::vector<Case> others;
    std::vector<std::size_t> places;
    for (std::size_t index = 0; index < cases.size(); ++index) {
      if (by_parsing && !is_all_der(cases[index])) {
        found[index] = ask_by_halves({&cases[index], 1}).front();
      } else {
        others.push_back(std::move(cases[index]));
        places.push_back(index);
      }
    }
    std::vector<Verdict> rest =
        others.size() == cases.size() ? ask_each_half(others) : ask_by_halves(others);
    for (std::size_t index = 0; index < places.size(); ++index) {
      found[places[index]] = std::move(rest[index]);
    }
    return found;
  }

  // Halves a batch that fails until the case at fault stands alone.
  std::vector<Verdict> ask_by_halves(std::span<const Case> cases) {
    if (cases.empty()) return {};
    auto verdicts = harness_.ask(cases);
    if (verdicts) return std::move(*verdicts);
    if (cases.size() == 1) return {judge_failure(cases.front(), verdicts.error())};
    return ask_each_half(cases);
  }

  std::vector<Verdict> ask_each_half(std::span<const Case> cases) {
    std::vector<Verdict> verdicts = ask_by_halves(cases.first(cases.size() / 2));
    for (Verdict& verdict : ask_by_halves(cases.subspan(cases.size() / 2))) {
      verdicts.push_back(std::move(verdict));
    }
    return verdicts;
  }

  // To give up on an object that the path does not need is the harness's doing, not the library's.
  [[nodiscard]] Verdict judge_failure(const Case& test_case, const Verdict& failure) const {
    if (!refused_to_parse(failure)) return failure;
    const std::string last_line = failure.log.substr(failure.log.rfind('\n') + 1);
    const Case least = without_bystanders(test_case);
    if (least != test_case && harness_.ask({&least, 1})) {
      return {.native = "the harness gives up on an object that is not on the path",
              .log = last_line};
    }
    return {.answer = Answer::kReject,
            .reason = Reason::kMalformed,
            .native = "the harness ends, saying that an object does not parse",
            .log = last_line};
  }

  HarnessCommand harness_;
  std::size_t singly_ = 0;  // How many more cases are to be asked one at a time.
};

// A harness should skip what it cannot do. In fact some ignore an input, misread it or end at it,
// and the library would be blamed. So each of the rarer inputs is tried on a plain chain first.
void try_inputs(const HarnessCommand& harness, Implementation& implementation) {
  namespace build = conformance::build;
  const auto made = [](const build::Chain& chain) {
    Case test_case = chain.to_case();
    test_case.id = "dervish::trial";
    return test_case;
  };
  build::Chain chain(Profile::kWebpki);
  const Case nameless = made(chain);
  chain.options.peer_names = {conformance::limbo::name_of_target(nameless).value()};
  const Case plain = made(chain);
  const Answer usual = harness.answer(plain);
  if (usual > Answer::kReject) return;
  if (harness.answer(nameless) != usual) {
    implementation.settings[kPeerNameSetting] = "required, so taken from the target";
  }
  if (usual != Answer::kAccept) return;

  build::Chain without_policy = chain;
  without_policy.ca().extensions.add(build::policy_constraints(0, std::nullopt));
  if (harness.answer(made(without_policy)) == Answer::kAccept) {
    implementation.settings[kPoliciesSetting] = "not enforced, so not asked about";
  }

  chain.leaf.extensions.set(build::key_usage(x509::key_usage::kKeyAgreement));
  Case wrong_usage = made(chain);
  const bool tolerates_usage = harness.answer(wrong_usage) == Answer::kAccept;
  wrong_usage.options.key_usage = x509::key_usage::kDigitalSignature;
  Case wrong_algorithm = plain;
  wrong_algorithm.options.signature_algorithms = {oid::kEd448.bytes().copy()};
  build::Chain mail;
  mail.leaf.extensions.set(build::subject_alt_name({build::email_name("leaf@example.com")}));
  mail.options.peer_names = {{x509::NameForm::kRfc822Name, "leaf@example.com"}};

  const auto withdraw_if = [&implementation](bool fails, std::string_view input) {
    if (!fails) return;
    implementation.supports.erase(std::string(input));
    std::string& list = implementation.settings["inputs that the harness does not pass on"];
    list += (list.empty() ? "" : ", ") + std::string(input);
  };
  withdraw_if(tolerates_usage && harness.answer(wrong_usage) == Answer::kAccept,
              capability::kKeyUsage);
  withdraw_if(harness.answer(wrong_algorithm) == Answer::kAccept, capability::kSignatureAlgorithms);
  withdraw_if(harness.answer(made(mail)) != Answer::kAccept, capability::kEmailName);
}

}  // namespace

support::Fallible<Implementation> describe_harness(const std::string& command,
                                                   const PeerOptions& options) {
  using namespace capability;
  const auto results = HarnessCommand{command, time_to_start(options)}.run({});
  if (!results) return support::failure(results.error().native_and_log());
  Implementation implementation{.version = results->harness,
                                .settings = {{"protocol", "x509-limbo"}}};
  for (const std::string_view input : {kCrls, kDnsName, kIpName, kEmailName, kKeyUsage, kPurposes,
                                       kMaxDepth, kSignatureAlgorithms}) {
    implementation.supports.emplace(input);
  }
  if (results->reads_pkix) {
    implementation.supports.insert({std::string(kPolicies), std::string(kSubtrees)});
  } else {
    try_inputs({command, options.timeout}, implementation);
  }
  return implementation;
}

std::unique_ptr<Peer> connect_harness(Introduction introduction, const PeerOptions& options,
                                      std::shared_ptr<Patience> patience) {
  return std::make_unique<LimboHarness>(std::move(introduction), options, std::move(patience));
}

}  // namespace dervish::differential
