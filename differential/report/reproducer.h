#pragma once

#include <span>
#include <string>
#include <vector>

#include "conformance/case.h"

namespace dervish::differential {

struct ReproducerFile {
  std::string path;
  std::string contents;
};

// The cases as the suite STEM.json, and the last one's objects as PEM files in the folder STEM/.
std::vector<ReproducerFile> reproducer_files(std::span<const conformance::Case> cases,
                                             const std::string& stem);

// Every file that a reproducer at `stem` can have.
std::vector<std::string> reproducer_paths(const std::string& stem);

// A stock `openssl verify` command for the PEM files in `folder`, with the settings of our OpenSSL
// worker. Empty if the tool cannot express the case.
std::string openssl_command(const conformance::Case& test_case, const std::string& folder);

// The PEM files alone.
std::vector<ReproducerFile> pem_files(const conformance::Case& test_case,
                                      const std::string& folder);

}  // namespace dervish::differential
