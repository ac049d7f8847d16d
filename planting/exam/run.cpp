#include "planting/exam/run.h"

#include <fmt/format.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "conformance/suites/load.h"
#include "planting/exam/marks.h"
#include "planting/peers/json_files.h"
#include "planting/peers/screen.h"
#include "support/terminal.h"

namespace dervish::planting::exam {
namespace {

using support::shell_word;

constexpr std::size_t kFreshCases = 20;

std::vector<conformance::Case> cases_of(const std::vector<std::string>& suites) {
  if (suites.empty()) return peers::default_cases();
  std::vector<conformance::Case> cases;
  for (const std::string& suite : suites) {
    std::ranges::move(or_stop(conformance::load_suite(suite)).cases, std::back_inserter(cases));
  }
  return cases;
}

// Its exit status, or -1 if it was killed. What it prints goes to the file `log`.
int run_dervish(const Settings& settings, const std::string& arguments, const std::string& log) {
  const int status = std::system(
      fmt::format("{} {} >{} 2>&1", shell_word(settings.dervish), arguments, shell_word(log))
          .c_str());
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

// Drops the cases that no bug of the scope can change. It returns the text for --only that has
// Dervish run all the rest, or else nothing.
std::string narrow(std::vector<conformance::Case>& cases, Scope scope) {
  if (scope != Scope::kOcsp) return {};
  std::erase_if(cases, [](const conformance::Case& each) { return each.ocsp_responses.empty(); });
  if (cases.empty()) throw std::runtime_error("no case has an OCSP response");
  const auto is_found = [](const conformance::Case& each) {
    return each.id.find("ocsp") != std::string::npos;
  };
  return std::ranges::all_of(cases, is_found) ? "ocsp" : "";
}

// Leaves a report in `folder`, and none of an earlier run.
void run_conformance(const Settings& settings, const Three& three, const std::string& only,
                     const std::string& folder) {
  std::string worker = fmt::format("{}=exec {} worker --over {}", kPlanted,
                                   shell_word(support::program_directory() + "/dervish-exam"),
                                   shell_word(settings.over));
  for (const Drawn& drawn : three) worker += " " + drawn.bug.name();
  std::string arguments = fmt::format("conformance --peer none --peer {} --out {}",
                                      shell_word(worker), shell_word(folder));
  for (const std::string& suite : settings.suites) arguments += " --suite " + shell_word(suite);
  if (!only.empty()) arguments += " --only " + shell_word(only);

  std::filesystem::remove(folder + "/report.json");
  const std::string log = folder + ".log";
  const int status = run_dervish(settings, arguments, log);
  // It is 1 when there are causes.
  if (status != 0 && status != 1)
    throw std::runtime_error("dervish conformance failed: see " + log);
}

Evidence gather_evidence(const Settings& settings, const std::string& folder,
                         differential::Peer& worker) {
  const auto cases_in = [folder, &worker](const std::string& file) {
    return ask(worker, cases_of({folder + "/" + file}));
  };
  const auto fresh_cases = [folder, &worker, &settings](const std::string& cause) {
    const std::string file = fmt::format("{}/fresh/{}.json", folder, cause);
    or_stop(support::make_directories(folder + "/fresh"));
    const std::string arguments = fmt::format(
        "export --report {} --cause {} --fresh {} --seed {} --out {}", shell_word(folder),
        shell_word(cause), kFreshCases, settings.seed, shell_word(file));
    const int status =
        run_dervish(settings, arguments, fmt::format("{}/fresh/{}.log", folder, cause));
    const auto suite = conformance::load_suite(file);
    return status == 0 && suite ? ask(worker, suite->cases) : std::vector<Answered>();
  };
  return {peers::read_json(folder + "/report.json"), cases_in, fresh_cases};
}

}  // namespace

void run(const Settings& settings) {
  for (const std::size_t number : settings.threes) {
    if (number == 0 || 3 * (number - 1) >= settings.bugs) {
      throw std::runtime_error(fmt::format("a draw of {} has no three {}", settings.bugs, number));
    }
  }
  or_stop(support::make_directories(settings.out));
  const differential::Introduction real =
      or_stop(differential::introduce(or_stop(differential::parse_peer(settings.over)), {}));
  const auto worker = differential::Peer::connect(real, {});
  std::vector<conformance::Case> cases = cases_of(settings.suites);
  const std::string only = narrow(cases, settings.scope);
  const std::vector<Three> threes =
      draw(settings.seed, settings.bugs, ask(*worker, peers::as_sent(std::move(cases), real)),
           settings.scope);

  std::vector<Marks> all;
  for (std::size_t number = 1; number <= threes.size(); ++number) {
    if (!settings.threes.empty() && std::ranges::count(settings.threes, number) == 0) continue;
    const std::string folder = fmt::format("{}/{}", settings.out, number);
    run_conformance(settings, threes[number - 1], only, folder);
    const Evidence evidence = gather_evidence(settings, folder, *worker);
    for (const Drawn& drawn : threes[number - 1]) {
      fmt::print("[{}] {}\n", number, to_line(all.emplace_back(mark(drawn, evidence))));
    }
    std::fflush(stdout);
    or_stop(support::write_file(settings.out + "/marks.json", support::to_text(to_json(all), 1)));
  }
  fmt::print("{}\n", totals_line(all));
}

void serve(const std::string& over, const std::vector<std::string>& names) {
  std::vector<Bug> bugs;
  std::ranges::transform(names, std::back_inserter(bugs), Bug::parse);
  peers::relay({"/bin/sh", "-c", or_stop(differential::parse_peer(over)).command},
               [&bugs](const std::string& request, const peers::Answerer& worker) {
                 return answer_with(bugs, request, worker);
               });
}

}  // namespace dervish::planting::exam
