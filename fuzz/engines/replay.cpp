// Runs a target over files and folders with no engine, so with any compiler.

#include <algorithm>
#include <filesystem>
#include <memory>

#include "fuzz/harness/target.h"
#include "support/files.h"

int main(int argc, char** argv) {
  std::vector<std::string> files;
  for (const char* argument : std::span(argv, static_cast<std::size_t>(argc)).subspan(1)) {
    if (!dervish::support::is_directory(argument)) {
      files.emplace_back(argument);
      continue;
    }
    for (const auto& entry : std::filesystem::directory_iterator(argument)) {
      files.push_back(entry.path());
    }
  }
  if (files.empty()) {
    std::fprintf(stderr, "no inputs\nusage: %s FILE-OR-FOLDER...\n", argv[0]);
    return 2;
  }
  std::sort(files.begin(), files.end());
  for (const std::string& file : files) {
    const auto contents = dervish::support::read_file(file);
    if (!contents) {
      std::fprintf(stderr, "%s\n", contents.error().c_str());
      return 2;
    }
    // The last name printed is the culprit.
    std::fprintf(stderr, "%s\n", file.c_str());
    // With no spare capacity, so that a sanitizer sees a read past the end.
    const dervish::Buffer input = dervish::as_bytes(*contents).copy();
    LLVMFuzzerTestOneInput(input.data(), input.size());
  }
  std::printf("replayed %zu inputs\n", files.size());
  return 0;
}
