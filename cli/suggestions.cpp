#include "cli/suggestions.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include <dervish/x509/name_syntax.h>

namespace dervish::cli {
namespace {

// How many letters have to be added, dropped, changed or swapped with the next.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    const std::vector<std::size_t> two_above = std::exchange(above, row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

std::string bare_word(std::string_view word) {
  return x509::lower_case(word.substr(std::min(word.find_first_not_of('-'), word.size())));
}

}  // namespace

std::string suggestion(std::string_view typed, const std::vector<std::string>& known) {
  const std::string word = bare_word(typed);
  std::size_t least = word.size() < 6 ? 1 : 2;
  std::string nearest;
  for (const std::string& candidate : known) {
    const std::string name = bare_word(candidate);
    std::size_t distance = edit_distance(word, name);
    const bool part = word.size() >= 3 && (name.starts_with(word) || word.starts_with(name) ||
                                           word.ends_with(name) || name.ends_with(word));
    if (part) distance = std::min<std::size_t>(distance, word.size() < 6 ? 1 : 2);
    if (distance > least) continue;
    if (distance < least) nearest.clear();
    least = distance;
    nearest += (nearest.empty() ? "" : " or ") + candidate;
  }
  return nearest.empty() ? "" : "; did you mean " + nearest + "?";
}

}  // namespace dervish::cli
