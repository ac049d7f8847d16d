#include "support/testing/scratch.h"

#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <stdexcept>

#include <fmt/format.h>

#include "support/files.h"
#include "support/terminal.h"

namespace dervish::support {

Scratch::Scratch() : root_((std::filesystem::temp_directory_path() / "dervish-XXXXXX").string()) {
  if (::mkdtemp(root_.data()) == nullptr) throw std::runtime_error("cannot make " + root_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string Scratch::path(std::string_view name) const {
  return name.empty() ? root_ : fmt::format("{}/{}", root_, name);
}

std::string Scratch::write(std::string_view name, std::string_view contents) const {
  if (auto done = write_file(path(name), contents); !done) throw std::runtime_error(done.error());
  return path(name);
}

std::string Scratch::read(std::string_view name) const {
  auto contents = read_file(path(name));
  if (!contents) throw std::runtime_error(contents.error());
  return std::move(*contents);
}

std::string built(std::string_view name) { return fmt::format("{}/{}", DERVISH_BUILD_DIR, name); }

Finished run_shell(const std::string& command, std::string_view input) {
  const Scratch streams;
  const int status = std::system(
      fmt::format("({}\n) <{} >{} 2>{}", command, shell_word(streams.write("in", input)),
                  shell_word(streams.path("out")), shell_word(streams.path("err")))
          .c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), streams.read("out"),
          streams.read("err")};
}

Finished run_dervish(const std::vector<std::string>& arguments, std::string_view input) {
  std::string command = shell_word(built("dervish"));
  for (const std::string& argument : arguments) command += " " + shell_word(argument);
  return run_shell(command, input);
}

}  // namespace dervish::support
