#include <memory>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <dervish/rules/lint.h>

#include "cli/objects.h"
#include "printing/finding_json.h"
#include "printing/words.h"

namespace dervish::cli {
namespace {

using input::InputFile;
using printing::counted;
using Json = nlohmann::ordered_json;

struct LintSettings {
  std::vector<std::string> profiles;
  std::string format = "text";
  bool no_advice = false;
  std::vector<std::string> ignored;
  std::vector<std::string> files;
};

struct Tally {
  std::size_t certificates = 0;
  std::size_t crls = 0;
  std::size_t responses = 0;
  std::size_t faulty = 0;
  std::size_t findings = 0;
  std::size_t advice = 0;

  void add(const input::InputObject& object, const std::vector<Finding>& found) {
    ++(object.kind == input::ObjectKind::kCrl            ? crls
       : object.kind == input::ObjectKind::kOcspResponse ? responses
                                                         : certificates);
    faulty += found.empty() ? 0 : 1;
    findings += found.size();
    for (const Finding& finding : found) advice += finding.kind == Kind::kAdvice ? 1 : 0;
  }

  [[nodiscard]] std::size_t objects() const { return certificates + crls + responses; }

  [[nodiscard]] std::string text() const {
    std::string read = certificates != 0 ? counted(certificates, "certificate") : "";
    if (crls != 0) read += (read.empty() ? "" : " and ") + counted(crls, "CRL");
    if (responses != 0) read += (read.empty() ? "" : " and ") + counted(responses, "OCSP response");
    if (findings == 0) return read + ": no findings";
    return fmt::format("{}: {}{}{}", read, counted(findings, "finding"),
                       objects() > 1 ? fmt::format(" in {} of them", faulty) : "",
                       advice != 0 ? fmt::format(" ({} only advice)", advice) : "");
  }
};

std::vector<Finding> wanted_findings(const input::InputObject& object,
                                     const LintSettings& settings) {
  std::vector<Finding> findings = lint(object.der, type_of(object), to_profiles(settings.profiles));
  std::erase_if(findings, [&](const Finding& finding) {
    return (settings.no_advice && finding.kind == Kind::kAdvice) ||
           std::ranges::find(settings.ignored, to_string(finding.rule)) != settings.ignored.end();
  });
  return findings;
}

Exit run(const LintSettings& settings) {
  for (const std::string& id : settings.ignored) {
    if (!parse_rule(id))
      return complain("--ignore: there is no rule " + id + "; see `dervish rules`");
  }
  const bool json = settings.format == "json";
  const auto palette = support::Palette::for_stream(stdout);
  Json objects = Json::array();
  Json errors = Json::array();
  Tally tally;
  const bool readable = read_inputs(settings.files, [&](const InputFile& file) {
    for (const std::string& error : file.errors) {
      errors.push_back({{"source", file.name}, {"message", error}});
    }
    for (std::size_t index = 0; index < file.objects.size(); ++index) {
      const std::vector<Finding> findings = wanted_findings(file.objects[index], settings);
      tally.add(file.objects[index], findings);
      if (json) {
        objects.push_back(identify(file, index));
        objects.back()["findings"] = findings;
      } else if (!findings.empty()) {
        fmt::print("{}\n", palette.paint(support::Colour::kBold, heading(file, index)));
        for (const Finding& finding : findings) print_finding(finding, "  ", palette);
        fmt::print("\n");
      }
    }
  });
  if (json) {
    print_json({{"objects", std::move(objects)}, {"errors", std::move(errors)}});
  } else if (tally.objects() != 0) {
    fmt::print("{}{}\n", tally.text(), readable ? "" : "; some input could not be read");
  }
  if (!readable) return Exit::kUsage;
  return tally.findings == 0 ? Exit::kClean : Exit::kFindings;
}

}  // namespace

Command lint_command() {
  auto settings = std::make_shared<LintSettings>();
  return {
      .name = "lint",
      .summary = "List every finding in certificates, CRLs and OCSP responses",
      .footer =
          "Examples:\n"
          "  dervish lint --profile webpki chain.pem\n"
          "  dervish lint --no-advice --format json /etc/ssl/certs",
      .arguments = {profile_argument(&settings->profiles),
                    format_argument(&settings->format),
                    {"--no-advice", &settings->no_advice, "Leave out what breaks only a SHOULD"},
                    {"--ignore", &settings->ignored, "Leave out a rule; may be repeated", {"RULE"}},
                    {"FILE",
                     &settings->files,
                     "DER, PEM, PKCS #7, base64 or hex; a directory; - for standard input",
                     {.required = true}}},
      .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
