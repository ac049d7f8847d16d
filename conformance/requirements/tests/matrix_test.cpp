#include <dervish/catalogue.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <fstream>
#include <map>
#include <sstream>

namespace dervish::conformance {
namespace {

struct Citation {
  std::string document;  // "5280"
  std::string section;
  int keywords = 1;
};

struct Requirement {
  std::vector<Citation> citations;
  std::string words;
  std::string answer;
};

std::vector<std::string> words_of(const std::string& text) {
  std::istringstream in(text);
  std::vector<std::string> words;
  for (std::string word; in >> word;) words.push_back(word);
  return words;
}

Requirement parse_line(const std::string& line) {
  Requirement requirement;
  std::istringstream in(line);
  std::string where;
  std::getline(std::getline(std::getline(in, where, '|'), requirement.words, '|'),
               requirement.answer);
  for (const std::string& word : words_of(where)) {
    std::istringstream parts(word);
    Citation citation;
    std::getline(std::getline(parts, citation.document, ':'), citation.section, '*');
    if (!parts.eof()) parts >> citation.keywords;
    if (citation.document == "both") {
      requirement.citations.push_back({"3280", citation.section, citation.keywords});
      citation.document = "5280";
    }
    requirement.citations.push_back(citation);
  }
  return requirement;
}

std::vector<Requirement> read_matrix() {
  std::ifstream in("conformance/requirements/matrix.txt");
  std::vector<Requirement> matrix;
  for (std::string line; std::getline(in, line);) {
    if (!line.empty() && line[0] != '#') matrix.push_back(parse_line(line));
  }
  return matrix;
}

struct Document {
  std::string number;
  Profile profile;
  std::string_view chapters{};  // One digit each; empty for all of the text.
};

const std::vector<Document>& documents() {
  static const std::vector<Document> kAll = [] {
    std::vector<Document> all = {{"5280", Profile::kRfc5280, "4567"},
                                 {"3280", Profile::kRfc3280, "4567"},
                                 {"2459", Profile::kRfc2459, "4567"},
                                 {"3039", Profile::kRfc3039, "3"}};
    for (const char* number : {"3279", "4055", "5480", "8410", "9881", "9909", "9935"})
      all.push_back({number, Profile::kRfc5280});
    for (const char* number : {"6818", "8813", "9295", "9549", "9598", "9608", "9618", "9925",
                               "10007", "6960", "5019", "8954"})
      all.push_back({number, Profile::kRfc5280Updated});
    return all;
  }();
  return kAll;
}

// What is wrong with a line; empty if nothing is.
std::string fault_of(const Requirement& requirement) {
  const std::vector<std::string> answer = words_of(requirement.answer);
  if (requirement.citations.empty() || words_of(requirement.words).empty()) return "incomplete";
  if (answer.empty()) return "no answer";
  const bool has_reason = answer[0] == "unseen:";
  if (has_reason && answer.size() == 1) return "no reason";
  for (const Citation& citation : requirement.citations) {
    const auto document = std::ranges::find(documents(), citation.document, &Document::number);
    if (document == documents().end()) return "unknown document " + citation.document;
    if (has_reason) continue;
    for (const std::string& id : answer) {
      const std::optional<Rule> rule = parse_rule(id);
      if (!rule) return "unknown rule " + id;
      if (!applies(*rule, document->profile)) return "RFC " + citation.document + " lacks " + id;
    }
  }
  return "";
}

TEST(Matrix, EveryRequirementHasRulesOfItsProfileOrAReason) {
  const std::vector<Requirement> matrix = read_matrix();
  ASSERT_FALSE(matrix.empty()) << "run this from the root of the source tree";
  for (const Requirement& requirement : matrix) {
    EXPECT_EQ(fault_of(requirement), "") << requirement.words;
  }
}

TEST(Matrix, FaultyLinesAreCaught) {
  EXPECT_EQ(fault_of(parse_line("both:4.2 | Once only |")), "no answer");
  EXPECT_EQ(fault_of(parse_line("both:4.2 | Once only | unseen:")), "no reason");
  EXPECT_EQ(fault_of(parse_line("both:4.2 | Once only | ext.twice")), "unknown rule ext.twice");
  EXPECT_EQ(fault_of(parse_line("both:5.2.5 | Not empty | crl.idp.empty")),
            "RFC 3280 lacks crl.idp.empty");
}

using Counts = std::map<std::string, int>;

// Headings are the only lines that start with a digit or "Appendix" in the first column.
Counts count_keywords(std::istream& text, std::string_view chapters) {
  Counts counts;
  std::string section;
  std::string previous;
  for (std::string line; std::getline(text, line);) {
    const bool appendix = line.starts_with("Appendix ");
    if (appendix || (!line.empty() && std::isdigit(static_cast<unsigned char>(line[0])) != 0)) {
      section = words_of(line).at(appendix ? 1 : 0);
      if (section.back() == '.') section.pop_back();
    }
    const std::string chapter = section.substr(0, section.find('.'));
    if (!chapters.empty() &&
        (chapter.size() != 1 || chapters.find(chapter) == std::string_view::npos))
      continue;
    for (const std::string& word : words_of(line)) {
      if (word.starts_with("MUST") || word.starts_with("SHALL") ||
          (word.starts_with("REQUIRED") && previous != "NOT")) {
        ++counts[section];
      }
      previous = word;
    }
  }
  return counts;
}

TEST(Matrix, EachSectionHasAsManyKeywordsAsItsText) {
  const char* given = std::getenv("DERVISH_SHARED");
  const std::string folder = std::string(given != nullptr ? given : "../shared") + "/specs/";
  for (const Document& each : documents()) {
    const std::string& document = each.number;
    std::ifstream text(folder + "rfc" + document + ".txt");
    if (!text) GTEST_SKIP() << "the RFCs are not in " << folder;
    Counts listed;
    for (const Requirement& requirement : read_matrix()) {
      for (const Citation& citation : requirement.citations) {
        if (citation.document == document) listed[citation.section] += citation.keywords;
      }
    }
    for (const auto& [section, count] : count_keywords(text, each.chapters)) {
      EXPECT_EQ(listed[section], count) << "RFC " << document << " " << section;
      listed.erase(section);
    }
    EXPECT_EQ(listed, Counts{}) << "these sections of RFC " << document << " have no keyword";
  }
}

}  // namespace
}  // namespace dervish::conformance
