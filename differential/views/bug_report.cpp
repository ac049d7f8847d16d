// One cause, written for a maintainer who has never heard of Dervish.
#include <algorithm>

#include <fmt/format.h>

#include "differential/report/reproducer.h"
#include "differential/views/difference.h"
#include "differential/views/inputs.h"
#include "differential/views/local_paths.h"
#include "differential/views/markup.h"
#include "differential/views/recipes.h"
#include "differential/views/views.h"
#include "printing/words.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Expected;

// The case's PEM files, in the current folder.
std::vector<ReproducerFile> pem_files(const Case& test_case) {
  std::vector<ReproducerFile> files = differential::pem_files(test_case, ".");
  for (ReproducerFile& file : files) file.path.erase(0, file.path.find('/') + 1);
  return files;
}

// Commands that make the files of `test_case`, in a folder that has `present`.
std::string file_commands(const Case& test_case, const std::vector<ReproducerFile>& present) {
  const std::vector<ReproducerFile> wanted = pem_files(test_case);
  std::string lines;
  for (const ReproducerFile& file : present) {
    if (std::ranges::count(wanted, file.path, &ReproducerFile::path) == 0)
      lines += fmt::format("rm {}\n\n", file.path);
  }
  for (const ReproducerFile& file : wanted) {
    const auto found = std::ranges::find(present, file.path, &ReproducerFile::path);
    if (found == present.end() || found->contents != file.contents)
      lines += fmt::format("cat > {} <<'EOF'\n{}EOF\n\n", file.path, file.contents);
  }
  return lines;
}

std::string script_block(std::string lines) {
  if (lines.ends_with("\n\n")) lines.pop_back();
  return markdown_block("sh", lines);
}

// Whose files a bug report spells out.
enum class Spelt : std::uint8_t { kBoth, kReproducer, kNone };

class Writer {
 public:
  Writer(const Report& report, const ReportedCause& reported, bool with_corpus, Spelt spelt)
      : spelt_(spelt),
        withholds_(reported.is_from_corpus() && !with_corpus),
        report_(report),
        reported_(reported),
        library_(report.implementations.at(reported.implementation)),
        case_(reported.reproducer.test_case) {}

  [[nodiscard]] std::string text() const {
    return fmt::format(
        "# {}: {}\n\n{}\n## To reproduce\n\n{}\nFound by Dervish {}: cause {}.\n",
        prose(library_.name), prose(reported_.cause.title), facts(),
        withholds_ ? withheld() : origin() + earlier() + steps() + control() + others(),
        prose(report_.implementations.front().version), code(reported_.id));
  }

 private:
  static std::string prose(std::string_view text) {
    return markdown_text(without_local_paths(text));
  }
  static std::string code(std::string_view text) {
    return markdown_code(without_local_paths(text));
  }

  [[nodiscard]] std::string answer(const Verdict& verdict) const {
    constexpr std::array kWords{"accepts it",
                                "rejects it",
                                "cannot be asked",
                                "throws an exception",
                                "gives no answer in time",
                                "crashes"};
    const std::string native = withholds_ ? "" : verdict.native;
    return fmt::format("{}{}{}", kWords.at(static_cast<std::size_t>(verdict.answer)),
                       native.empty() ? "" : ": ", code(native));
  }

  [[nodiscard]] bool is_misread() const { return reported_.cause.kind == Class::kMisreads; }

  [[nodiscard]] std::string expectation() const {
    if (!reported_.of_verdict)
      return "the library reads the values that the certificates and CRLs encode.";
    const Verdict& own = reported_.reproducer.verdicts.front();
    const Expected expected = case_.expected.verdict;
    const std::string noun = case_.parses_only ? "the object" : "the chain";
    if (expected == Expected::kUnknown ? own.answer == Answer::kAccept
                                       : expected == Expected::kAccept)
      return noun + " is accepted.";
    const bool explains =
        !withholds_ && reported_.implementation != 0 && own.answer == Answer::kReject;
    return noun + " is rejected." + (explains ? " " + code(own.native) : "");
  }

  [[nodiscard]] std::string facts() const {
    const Cause& cause = reported_.cause;
    const Clause clause = clause_of(reported_);
    std::string text = fmt::format(
        "- **Version:** {}\n- **Clause:** [{}]({})\n- **Expected:** {}\n- **Actual:** it {}\n",
        code(library_.version), markdown_text(clause.text()), markdown_address(clause.url()),
        expectation(),
        is_misread() ? "reads another value"
                     : answer(reported_.reproducer.verdicts.at(reported_.implementation)));
    if (reported_.claim && !withholds_)
      text += fmt::format("- **Tested:** {}\n", prose(reported_.claim->sentence()));
    if (cause.trigger) {
      text += fmt::format("- **Trigger:** {} ({}, {})\n", prose(cause.trigger->change),
                          prose(cause.trigger->role), code(cause.trigger->field));
    }
    text += fmt::format("- **Class:** {}. {}\n", to_string(cause.kind), prose(cause.explanation));
    if (is_allowed(cause.kind))
      text += "\nThe specification allows this behaviour, so this is a suggestion.\n";
    return text;
  }

  // A tool shows one verdict, and not what the library read or what it said before.
  [[nodiscard]] std::optional<Recipe> recipe(const Case& test_case) const {
    return reported_.of_verdict && reported_.cause.kind != Class::kUnstable
               ? recipe_for(library_, test_case)
               : std::nullopt;
  }

  [[nodiscard]] std::string withheld() const {
    return "The reproducer is left out, since it was made from the certificates in `--corpus` and "
           "may have their names. `dervish bug-report --with-corpus` puts it in.\n";
  }

  [[nodiscard]] std::string origin() const {
    if (!reported_.is_from_corpus()) return {};
    return "These certificates were made from those in `--corpus`, and may have their names.\n\n";
  }

  [[nodiscard]] std::string earlier() const {
    if (!reported_.earlier || spelt_ == Spelt::kNone) return {};
    return "In the same process, first validate this chain in the way that is described "
           "below:\n\n" +
           script_block("mkdir earlier && cd earlier\n\n" + file_commands(*reported_.earlier, {}) +
                        "cd ..\n") +
           "\n";
  }

  [[nodiscard]] std::string steps() const {
    std::string text = fmt::format(
        "Validate `target.pem`, trusting only `anchors.pem`{}{}{}, with these inputs:\n\n",
        case_.intermediates.empty() ? "" : " and given `intermediates.pem` as untrusted",
        case_.crls.empty() ? "" : ", with the CRLs in `crls.pem`",
        case_.ocsp_responses.empty() ? "" : ", with the OCSP responses in `ocsp-responses.pem`");
    if (case_.parses_only)
      text = fmt::format("Parse the DER in `{}`.\n", pem_files(case_).front().path);
    for (const Input& input : inputs_of(case_)) {
      if (!input.value.empty())
        text += fmt::format("- {}: {}\n", input.name, markdown_code(input.value));
    }
    const std::optional<Recipe> shown = recipe(case_);
    if (spelt_ == Spelt::kNone) {
      text += fmt::format(
          "\nThe files are too large to stand here. Attach those of {} from the report's folder.\n",
          code(reproducer_stem(reported_) + "/"));
      if (shown) text += "\nIn their folder:\n\n" + script_block(shown->program + shown->command);
    } else {
      text += shown ? "\nIn an empty folder:\n\n" : "\nThese commands write the files:\n\n";
      text +=
          script_block(file_commands(case_, {}) + (shown ? shown->program + shown->command : ""));
    }
    if (library_.settings.empty()) return text;
    text += "\nThe library was called like this:\n\n";
    if (const auto call = library_.settings.find("entry"); call != library_.settings.end())
      text += fmt::format("- the call: {}\n", code(call->second));
    for (const auto& [key, value] : library_.settings) {
      if (key != "entry") text += fmt::format("- {}\n", code(key + ": " + value));
    }
    return text;
  }

  [[nodiscard]] std::string control() const {
    if (!reported_.control) return {};
    const Case& other = reported_.control->test_case;
    std::string lines;
    for (const Difference& difference : differences_between(case_, other)) {
      lines += fmt::format("@@ {}\n", difference.where);
      for (const DifferenceLine& line : difference.lines) {
        const auto add = [&](char sign, const std::string& side) {
          if (!side.empty()) lines += fmt::format("{}{:{}}{}\n", sign, "", line.depth + 1, side);
        };
        add(line.marked ? '-' : ' ', line.reproducer);
        if (line.marked) add('+', line.control);
      }
      if (difference.left_out != 0)
        lines += fmt::format("  and {}\n", printing::counted(difference.left_out, "more line"));
    }
    std::string text = fmt::format(
        "\n## A control\n\nMake this change to the reproducer{}. {}\n\n{}",
        case_.parses_only ? "" : " and sign it again",
        reported_.has_twin()
            ? "It is then valid. The library accepts both, so it does not tell them apart."
        : is_misread() ? "The library then reads it rightly."
                       : "The library then " +
                             answer(reported_.control->verdicts.at(reported_.implementation)),
        markdown_block("diff", lines));
    if (spelt_ != Spelt::kBoth)
      return text + fmt::format("\nIts files are in {}.\n", code(control_stem(reported_) + "/"));
    std::string commands = file_commands(other, pem_files(case_));
    if (const auto again = recipe(other)) {
      if (again->program != recipe(case_).value_or(Recipe()).program) commands += again->program;
      commands += again->command;
    }
    if (commands.empty()) return text;
    return text + "\nIn the same folder:\n\n" + script_block(commands);
  }

  [[nodiscard]] std::string others() const {
    std::string text;
    for (std::size_t index = 1; index < report_.implementations.size(); ++index) {
      const Verdict& verdict = reported_.reproducer.verdicts.at(index);
      if (index == reported_.implementation || verdict.answer == Answer::kUnsupported) continue;
      text +=
          fmt::format("- {} {}\n", code(report_.implementations[index].version), answer(verdict));
    }
    return text.empty() ? text : "\n## Other libraries, on the reproducer\n\n" + text;
  }

  Spelt spelt_;
  bool withholds_;
  const Report& report_;
  const ReportedCause& reported_;
  const Implementation& library_;
  const Case& case_;
};

}  // namespace

std::string bug_report(const Report& report, const ReportedCause& reported, bool with_corpus) {
  std::string text;
  for (const Spelt spelt : {Spelt::kBoth, Spelt::kReproducer, Spelt::kNone}) {
    text = Writer(report, reported, with_corpus, spelt).text();
    if (text.size() <= kLongestBugReport) return text;
  }
  // What is still too long is a peer's own text, such as its settings.
  constexpr std::string_view kCut = "\n\n(Cut short here.)\n";
  return text.erase(text.rfind('\n', kLongestBugReport - kCut.size())).append(kCut);
}

}  // namespace dervish::differential
