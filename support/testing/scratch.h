#pragma once

#include <string>
#include <string_view>
#include <vector>

// For tests that use files or run programs. These helpers throw when they cannot do their job.
namespace dervish::support {

// A new, empty folder that goes away with this object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] std::string path(std::string_view name = {}) const;
  // Returns the file's path.
  std::string write(std::string_view name, std::string_view contents) const;
  [[nodiscard]] std::string read(std::string_view name) const;

 private:
  std::string root_;
};

struct Finished {
  int status = 0;
  std::string out;
  std::string err;
};

// The path of something in the build folder, such as "dervish".
std::string built(std::string_view name);

Finished run_shell(const std::string& command, std::string_view input = {});
Finished run_dervish(const std::vector<std::string>& arguments, std::string_view input = {});

}  // namespace dervish::support
