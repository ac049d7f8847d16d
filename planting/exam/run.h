#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "planting/exam/fields.h"

namespace dervish::planting::exam {

struct Settings {
  std::uint64_t seed = 1;
  std::size_t bugs = 100;
  Scope scope = Scope::kCertificates;
  std::string out;
  std::string over = "openssl";     // A value of --peer.
  std::vector<std::size_t> threes;  // Counted from 1. Empty means all.
  std::vector<std::string> suites;  // Empty means builtin and PKITS.
  std::string dervish;              // The program.
};

// Draws, plants and marks. It prints the marks, and writes them to marks.json in `out`.
void run(const Settings& settings);

// A worker with the bugs of these names, on standard input and output.
void serve(const std::string& over, const std::vector<std::string>& names);

}  // namespace dervish::planting::exam
