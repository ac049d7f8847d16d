#include "fuzz/runner/folders.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <stdexcept>

#include "conformance/der_tree/random.h"
#include "support/files.h"

namespace dervish::fuzz {
namespace {

std::vector<std::string> entries_in(const std::string& folder, bool folders) {
  std::vector<std::string> found;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
    if (entry.is_directory(absent) == folders) found.push_back(entry.path());
  }
  std::sort(found.begin(), found.end());
  return found;
}

void insist(const support::Fallible<void>& done) {
  if (!done) throw std::runtime_error(done.error());
}

}  // namespace

std::vector<std::string> files_in(const std::string& folder) { return entries_in(folder, false); }
std::vector<std::string> folders_in(const std::string& folder) { return entries_in(folder, true); }
std::string name_of(const std::string& path) { return path.substr(path.rfind('/') + 1); }

std::string load(const std::string& path) {
  support::Fallible<std::string> contents = support::read_file(path);
  if (!contents) throw std::runtime_error(contents.error());
  return std::move(*contents);
}

void store(const std::string& path, std::string_view contents) {
  insist(support::write_file(path, contents));
}

void discard(const std::string& path) { std::filesystem::remove_all(path); }

void reset(const std::string& folder) {
  discard(folder);
  insist(support::make_directories(folder));
}

void link_files(const std::string& from, const std::string& to) {
  reset(to);
  std::error_code gone;
  for (const std::string& path : files_in(from)) {
    std::filesystem::create_hard_link(path, to + "/" + name_of(path), gone);
  }
}

std::string digest(std::string_view contents) {
  std::uint64_t hash = 0;
  for (const char octet : contents) {
    hash = conformance::Random(hash ^ static_cast<std::uint8_t>(octet)).next();
  }
  return fmt::format("{:012x}", hash >> 16);
}

bool add_input(const std::string& folder, std::string_view contents, std::string_view prefix) {
  const std::string path = fmt::format("{}/{}{}", folder, prefix, digest(contents));
  if (support::file_exists(path)) return false;
  store(path, contents);
  return true;
}

}  // namespace dervish::fuzz
