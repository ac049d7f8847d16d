#pragma once

#include <array>
#include <deque>
#include <set>
#include <span>
#include <string>
#include <vector>

#include <dervish/path/validate.h>

#include "input/objects.h"
#include "support/fallible.h"

namespace dervish::cli {

struct VerifyFiles {
  std::vector<std::string> anchors;
  std::vector<std::string> untrusted;
  std::vector<std::string> crls;
  std::vector<std::string> ocsp_responses;
  std::string target;
};

// The objects that verify is given, and the files that they came from.
class VerifyInputs {
 public:
  struct Place {
    const input::InputFile* file;
    std::size_t index;

    [[nodiscard]] Bytes der() const { return file->objects[index].der; }
  };

  // A verdict without one of its inputs could mislead, so whatever cannot be used is an error. An
  // empty error has been printed already.
  support::Fallible<void> load(const VerifyFiles& files, std::span<const Buffer> purposes);

  // There are several targets if their file has several leaves.
  [[nodiscard]] const std::vector<Place>& of(path::Role role) const {
    return places_.at(static_cast<std::size_t>(role));
  }
  [[nodiscard]] std::vector<Bytes> bytes(path::Role role) const;
  [[nodiscard]] bool targets_are_cas() const { return targets_are_cas_; }

 private:
  bool read(const std::string& path, path::Role role, std::span<const Buffer> purposes);
  void add(const input::InputFile& file, path::Role role, std::span<const Buffer> purposes);
  [[nodiscard]] support::Fallible<void> check_targets(const std::string& path) const;

  std::deque<input::InputFile> files_;
  std::array<std::vector<Place>, 5> places_;
  std::set<Bytes> distrusted_;
  bool targets_are_cas_ = false;
};

}  // namespace dervish::cli
