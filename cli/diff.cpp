#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <memory>

#include <fmt/format.h>

#include "cli/coverage_settings.h"
#include "cli/long_run.h"
#include "cli/report_settings.h"
#include "conformance/suites/corpus.h"
#include "conformance/suites/load.h"
#include "differential/campaign/campaign.h"
#include "support/duration.h"
#include "support/files.h"

namespace dervish::cli {
namespace {

using namespace std::chrono_literals;
using conformance::mutation::Seeds;
using differential::Campaign;
using differential::kEndless;
using differential::Plan;
using differential::Progress;
using differential::Report;
using differential::Shard;
using support::failure;
using Clock = std::chrono::steady_clock;

struct DiffSettings {
  std::uint64_t seed = 0;
  std::optional<std::uint64_t> cases;
  std::optional<std::string> duration;
  std::vector<std::string> corpora;
  std::string pkits_directory;
  std::uint64_t jobs = 0;
  std::string shard = "1/1";

  bool no_shrinking = false;
  bool restart = false;
  CoverageSettings coverage;
  std::optional<std::string> keep;
  bool no_guidance = false;
  PeerSettings peers;
  ReportSettings report;
};

bool is_same_folder(const std::string& one, const std::string& other) {
  std::error_code ignored;
  const auto plain = [&ignored](const std::string& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored) /
           "";
  };
  return plain(one) == plain(other);
}

support::Fallible<Plan> plan_of(const DiffSettings& settings) {
  constexpr std::uint64_t kMostJobs = 1'024;
  if (settings.cases.has_value() == settings.duration.has_value()) {
    return failure("give either --cases N or --duration T");
  }
  if (settings.cases == 0 || settings.cases >= kEndless) {
    return failure(fmt::format("--cases: {} is not a number of cases to run", *settings.cases));
  }
  if (settings.jobs > kMostJobs) return failure(fmt::format("--jobs: at most {}", kMostJobs));
  const std::optional<Shard> shard = Shard::parse(settings.shard);
  if (!shard) {
    return failure(fmt::format("--shard: '{}' is not I/N with I from 1 to N", settings.shard));
  }
  if (shard->count > 1 && settings.report.update_baseline) {
    return failure("--update-baseline: a shard sees only a part; give it to dervish merge");
  }
  Plan plan{settings.seed, settings.cases.value_or(kEndless), {}, *shard};
  plan.own_corpus = !settings.corpora.empty();
  plan.guided = settings.coverage.peer && !settings.no_guidance;
  if (settings.no_guidance && !settings.coverage.peer)
    return failure("--no-guidance needs --coverage NAME");
  if (settings.keep && !plan.guided)
    return failure("--keep needs --coverage NAME, without --no-guidance");
  if (settings.keep == "") return failure("--keep: the folder has no name");
  if (settings.keep && is_same_folder(*settings.keep, settings.report.out))
    return failure("--keep: give the kept cases another folder than --out");
  if (!settings.duration) return plan;
  plan.duration = support::parse_duration(*settings.duration);
  if (plan.duration) return plan;
  return failure(fmt::format("--duration: '{}' is not like 90s, 10m or 8h", *settings.duration));
}

support::Fallible<Seeds> seeds_of(const DiffSettings& settings) {
  std::vector<conformance::Case> own;
  std::vector<std::string> warnings;
  for (const std::string& path : settings.corpora) {
    auto cases = conformance::mutation::read_corpus(path, warnings);
    if (!cases) return failure(cases.error());
    own.insert(own.end(), cases->begin(), cases->end());
  }
  auto pkits = conformance::load_suite("pkits", settings.pkits_directory);
  if (!pkits && !settings.pkits_directory.empty()) return failure(pkits.error());
  if (!pkits) warnings.push_back("without PKITS a seed gives other cases: " + pkits.error());
  for (const std::string& warning : warnings) complain("warning: " + warning);

  Seeds seeds = conformance::mutation::standard_seeds(pkits.value_or(conformance::Suite()).cases);
  if (settings.corpora.empty()) return seeds;
  const std::size_t given = own.size();
  const std::size_t taken = seeds.add(std::move(own), Seeds::Keys::kReplace, Seeds::kOwnWeight);
  const std::string bounds = fmt::format("a seed has at most {} objects and {} octets",
                                         Seeds::kMostObjects, Seeds::kMostOctets);
  if (taken == 0) return failure("--corpus: every case is too large; " + bounds);
  fmt::print(stderr, "Corpus: {} of {} cases are seeds{}.\n", taken, given,
             taken == given ? "" : "; " + bounds);
  return seeds;
}

std::string progress_text(const Progress& progress) {
  return fmt::format("{}{} cases, {:.0f} a second, {}{} causes{}", progress.cases,
                     progress.total ? fmt::format(" of {}", *progress.total) : "", progress.rate,
                     progress.edges ? fmt::format("{} edges, ", *progress.edges) : "",
                     progress.causes,
                     progress.left ? fmt::format(", {} left", duration_text(*progress.left)) : "");
}

// Checkpoints come often at first, and then at most every half minute.
support::Fallible<void> run_cases(Campaign& campaign, std::size_t jobs, const std::string& file) {
  StatusLine status;
  const Clock::time_point start = Clock::now();
  Clock::time_point due = start + 1s;
  support::Fallible<void> saved;
  campaign.run(jobs, [&](const Progress& progress) {
    status.show(progress_text(progress));
    if (Clock::now() >= due) {
      saved = campaign.checkpoint(file);
      due = Clock::now() + std::min<Clock::duration>(Clock::now() - start, 30s);
    }
    return saved && !interrupted();
  });
  return saved ? campaign.checkpoint(file) : saved;
}

Exit run_diff(DiffSettings& settings) {
  const auto plan = plan_of(settings);
  if (!plan) return complain(plan.error());
  catch_interruptions();
  auto panel = settings.peers.open_panel(true);
  if (!panel) return complain(panel.error());
  if (const auto ready =
          settings.report.prepare(panel->implementations(), settings.coverage.peer.has_value());
      !ready) {
    return complain(ready.error());
  }
  settings.report.instruct(*panel);
  panel->inquiry.suit_campaign();
  auto coverage = settings.coverage.start(*panel);
  if (!coverage) return complain(coverage.error());
  const auto seeds = seeds_of(settings);
  if (!seeds) return complain(seeds.error());

  Campaign campaign(*panel, *seeds, *plan);
  if (*coverage) {
    const std::string folder = settings.keep.value_or(settings.report.out + "/kept");
    if (const auto following = campaign.follow(std::move(**coverage), folder); !following) {
      return complain(following.error());
    }
  }
  const std::string checkpoint = settings.report.out + "/checkpoint.json";
  if (!settings.restart && support::file_exists(checkpoint)) {
    if (const auto resumed = campaign.resume(checkpoint); !resumed) {
      return complain(resumed.error() + "\nGive another --out, or --restart to discard it.");
    }
    fmt::print(stderr, "Resuming after {} cases.\n", campaign.report().case_count());
  }
  if (const auto ran = run_cases(campaign, settings.jobs, checkpoint); !ran) {
    return complain(ran.error());
  }
  Report report = campaign.report();
  using differential::Shrink;
  const Exit status = settings.report.finish(
      report, settings.peers,
      {&*panel, settings.no_shrinking ? Shrink::kNothing : Shrink::kCauses, settings.jobs});
  if (status == Exit::kUsage) return status;
  if (interrupted()) {
    complain("interrupted, so the report is partial; the same command goes on from here");
    return kInterrupted;
  }
  std::remove(checkpoint.c_str());
  return status;
}

}  // namespace

Command diff_command() {
  auto settings = std::make_shared<DiffSettings>();
  std::vector<Argument> arguments{
      {"--seed", &settings->seed, "A number: the same one gives the same cases", {"S", {}, true}},
      {"--cases", &settings->cases, "How many cases to run, in all shards together", {"N"}},
      {"--duration",
       &settings->duration,
       "How long to run, in place of --cases: 90s, 10m, 8h",
       {"T"}},
      {"--corpus",
       &settings->corpora,
       "Your own certificates, CRLs and suites to mutate as well. May be repeated",
       {"DIR"}},
      pkits_argument(&settings->pkits_directory),
      jobs_argument(&settings->jobs),
      {"--shard", &settings->shard, "Run only part I of N, counted from 1", {"I/N"}},
      settings->coverage.argument("Keep and mutate the cases that reach new code in this peer, "
                                  "and report the lines that none reached"),
      {"--keep",
       &settings->keep,
       "Where --coverage keeps cases for later runs (default: kept/ in --out)",
       {"DIR"}},
      {"--no-guidance", &settings->no_guidance,
       "With --coverage, only measure: keep and mutate no cases"},
      {"--no-shrinking", &settings->no_shrinking, "Do not cut reproducers down at the end"},
      {"--restart", &settings->restart, "Discard an unfinished campaign in --out"}};
  settings->peers.describe(arguments);
  settings->report.describe(arguments);
  return {
      .name = "diff",
      .summary =
          "Run a campaign of mutated cases through Dervish and its peers, and write a report",
      .footer =
          "Ctrl-C leaves a partial report, with exit status 130. The same command resumes a\n"
          "campaign that was interrupted or killed. For example:\n"
          "  dervish diff --seed 1 --cases 50000 --out out\n"
          "  dervish diff --seed 2 --duration 10m --corpus certs/ --out out\n"
          "  dervish diff --seed 2 --duration 8h --out out --peer mine=./worker --coverage mine\n"
          "  dervish diff --seed 3 --cases 50000 --out out --peer none \\\n"
          "    --peer old=./v1 --peer new=./v2 --under-test new --against old",
      .arguments = std::move(arguments),
      .run = [settings] { return run_diff(*settings); }};
}

}  // namespace dervish::cli
