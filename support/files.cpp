#include "support/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include <fmt/core.h>

#include "support/descriptor.h"

namespace dervish::support {
namespace {

namespace fs = std::filesystem;

tl::unexpected<std::string> system_failure(const std::string& path) {
  return failure(fmt::format("{}: {}", path, std::generic_category().message(errno)));
}

Fallible<void> write_all(const Descriptor& file, std::string_view rest, const std::string& path) {
  while (!rest.empty()) {
    const ssize_t count = ::write(file.get(), rest.data(), rest.size());
    if (count < 0 && errno != EINTR) return system_failure(path);
    if (count > 0) rest.remove_prefix(static_cast<std::size_t>(count));
  }
  return {};
}

}  // namespace

Fallible<std::string> read_file(const std::string& path, std::size_t max_mebibytes) {
  const Descriptor file(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : ::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (!file || ::fstat(file.get(), &status) != 0) return system_failure(path);
  const std::size_t limit = max_mebibytes << 20;
  const std::size_t size = S_ISREG(status.st_mode) ? static_cast<std::size_t>(status.st_size) : 0;
  std::string contents;
  if (size <= limit) contents.reserve(size);
  std::array<char, 1 << 16> block;
  while (size <= limit) {
    const ssize_t count = ::read(file.get(), block.data(), block.size());
    if (count == 0) return contents;
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return system_failure(path);
    if (static_cast<std::size_t>(count) > limit - contents.size()) break;
    contents.append(block.data(), static_cast<std::size_t>(count));
  }
  return failure(fmt::format("{}: larger than the file size limit of {} MiB", path, max_mebibytes));
}

Fallible<void> write_file(const std::string& path, std::string_view contents) {
  std::error_code ignored;
  if (fs::is_other(path, ignored)) {
    // A device or a pipe, such as /dev/stdout, is written to and not replaced.
    const Descriptor device(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
    return device ? write_all(device, contents, path) : system_failure(path);
  }
  return write_files({{path, contents}});
}

Fallible<void> write_files(const std::vector<FileContents>& files) {
  static std::atomic<unsigned> serial;
  std::vector<std::string> drafts;
  Fallible<void> done;
  for (const FileContents& each : files) {
    done = make_directories(parent_of(each.path));
    if (!done) break;
    drafts.push_back(fmt::format("{}.{}-{}.tmp", each.path, ::getpid(), serial++));
    const Descriptor file(
        ::open(drafts.back().c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
    done = file ? write_all(file, each.contents, each.path) : system_failure(each.path);
    if (!done) break;
  }
  for (std::size_t index = 0; index < drafts.size(); ++index) {
    const std::string& path = files[index].path;
    if (done && ::rename(drafts[index].c_str(), path.c_str()) != 0) done = system_failure(path);
    if (!done) ::unlink(drafts[index].c_str());
  }
  return done;
}

Fallible<void> make_directories(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) return failure(fmt::format("{}: {}", path, error.message()));
  return {};
}

bool file_exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

bool is_directory(const std::string& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

std::string parent_of(const std::string& path) {
  const fs::path parent = fs::path(path).parent_path();
  return parent.empty() ? "." : parent.string();
}

std::string program_directory() {
  std::error_code ignored;
  return parent_of(fs::read_symlink("/proc/self/exe", ignored).string());
}

}  // namespace dervish::support
