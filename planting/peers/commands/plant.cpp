// Writes a copy of each C or Go file into FOLDER, with every fault behind a switch, and prints the
// sites as JSON.

#include <fmt/format.h>

#include <filesystem>

#include "planting/or_stop.h"
#include "planting/peers/commands/commands.h"
#include "planting/peers/sites.h"
#include "planting/source_text.h"
#include "support/files.h"
#include "support/json.h"

namespace dervish::planting::peers::commands {
namespace {

// The lines from `begin` to `end`, as one.
std::string joined_lines(std::string_view source, std::size_t begin, std::size_t end) {
  std::string text = line_at(source, begin);
  for (std::size_t at = end_of_line(source, begin); at < end; at = end_of_line(source, at + 1)) {
    if (source[at + 1] != '\n') text += ' ' + line_at(source, at + 1);
  }
  return text;
}

void plant_in(const std::filesystem::path& file, const std::filesystem::path& folder,
              support::Json& list) {
  if (file.extension() != ".c" && file.extension() != ".go") {
    throw std::runtime_error(file.string() + ": is neither .c nor .go");
  }
  const std::string source = or_stop(support::read_file(file));
  const std::vector<Site> sites =
      find_sites(source, file.extension() == ".c" ? Language::kC : Language::kGo);
  or_stop(
      support::write_file(folder / file.filename(), with_switches(source, sites, list.size() + 1)));
  for (const auto& [fault, function] : sites) {
    const std::size_t new_end = fault.end - fault.length + fault.replacement.size();
    list.push_back({{"number", list.size() + 1},
                    {"file", file.filename().string()},
                    {"line", line_number(source, fault.offset)},
                    {"function", function},
                    {"kind", fault.kind},
                    {"was", joined_lines(source, fault.begin, fault.end)},
                    {"became", joined_lines(fault.planted_in(source), fault.begin, new_end)}});
  }
}

}  // namespace

void plant(Arguments arguments) {
  support::Json sites = support::Json::array();
  for (const std::string& file : arguments.subspan(1)) plant_in(file, arguments[0], sites);
  fmt::print("{}", support::to_text(sites, 1));
}

}  // namespace dervish::planting::peers::commands
