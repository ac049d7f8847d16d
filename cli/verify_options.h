#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dervish/path/options.h>

#include "cli/command.h"
#include "support/fallible.h"

namespace dervish::cli {

// In the order of path::Revocation.
inline constexpr std::array<std::string_view, 4> kRevocationNames = {"off", "leaf", "chain",
                                                                     "given"};

// The inputs of path validation as they stand on verify's command line.
class VerifyOptions {
 public:
  // They point into this object.
  std::vector<Argument> arguments();

  // The time is always set, so that one moment serves every attempt.
  [[nodiscard]] support::Fallible<path::Options> parse(bool crls_given, bool responses_given) const;

 private:
  std::vector<std::string> profiles_;
  std::string strictness_ = "strict";
  std::optional<std::string> time_;
  std::optional<std::string> revocation_;
  std::optional<std::uint64_t> max_depth_;
  std::optional<std::uint64_t> ocsp_max_age_;
  std::optional<std::string> ocsp_nonce_;
  std::vector<std::string> names_;
  std::vector<std::string> policies_;
  std::vector<std::string> permitted_;
  std::vector<std::string> excluded_;
  std::vector<std::string> purposes_;
  std::vector<std::string> key_usages_;
  std::vector<std::string> algorithms_;
  std::vector<std::string> limits_;
  bool no_deltas_ = false;
  path::Options flags_;
};

}  // namespace dervish::cli
