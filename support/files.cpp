#include "support/files.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include <fmt/format.h>

#include "support/shell.h"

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

// The file that a link leads to, so that replacing it leaves the link alone. It need not exist.
std::string behind_links(fs::path path) {
  constexpr int kMostLinks = 40;
  std::error_code not_a_link;
  for (int count = 0; count < kMostLinks; ++count) {
    const fs::path target = fs::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / target;
  }
  return path.string();
}

// Our standard output or error if `path` is a name for it, as /dev/stdout is. The shell may have
// sent it to a regular file, which then has to be written at the stream's own position.
Descriptor standard_stream_at(const std::string& path) {
  struct stat named {};
  if (::stat(path.c_str(), &named) != 0) return {};
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat own {};
    if (::fstat(stream, &own) == 0 && own.st_dev == named.st_dev && own.st_ino == named.st_ino) {
      return Descriptor(::fcntl(stream, F_DUPFD_CLOEXEC, 0));
    }
  }
  return {};
}

// Parents first.
void add_missing_folders(const fs::path& folder, std::vector<fs::path>& missing) {
  if (!folder.has_relative_path() || file_exists(folder.string())) return;
  add_missing_folders(folder.parent_path(), missing);
  missing.push_back(folder);
}

std::string new_draft_name(const std::string& target) {
  static std::atomic<unsigned> serial;
  // `sort` holds the names back until its input ends.
  static const auto kSweeper = Watchdog::start("sort -z | xargs -0 rm -f --");
  std::string name = fmt::format("{}.{}-{}.tmp", target, ::getpid(), serial++);
  if (kSweeper) (*kSweeper)->tell({name.c_str(), name.size() + 1});
  return name;
}

Descriptor create(const std::string& path) {
  return Descriptor(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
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
  if (const Descriptor stream = standard_stream_at(path)) return write_all(stream, contents, path);
  std::error_code ignored;
  if (fs::is_other(path, ignored)) {
    // A device or a pipe is written to and not replaced.
    const Descriptor device(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
    return device ? write_all(device, contents, path) : system_failure(path);
  }
  return write_files({{path, contents}});
}

Fallible<void> write_files(const std::vector<FileContents>& files) {
  std::vector<std::string> targets;
  std::vector<std::string> drafts;
  std::vector<fs::path> new_folders;
  Fallible<void> done;
  for (const FileContents& each : files) {
    add_missing_folders(parent_of(each.path), new_folders);
    done = make_directories(parent_of(each.path));
    if (!done) break;
    // Renaming would find that out too late.
    if (is_directory(each.path)) done = failure(each.path + ": Is a directory");
    if (!done) break;
    const std::string& target = targets.emplace_back(behind_links(each.path));
    const Descriptor file = create(drafts.emplace_back(new_draft_name(target)));
    // The old permissions stay, where the file system has any.
    if (struct stat old{}; file && ::stat(target.c_str(), &old) == 0) {
      ::fchmod(file.get(), old.st_mode & 0777);
    }
    done = file ? write_all(file, each.contents, each.path) : system_failure(each.path);
    if (!done) break;
  }
  for (std::size_t index = 0; index < drafts.size(); ++index) {
    if (done && ::rename(drafts[index].c_str(), targets[index].c_str()) != 0) {
      done = system_failure(files[index].path);
    }
    if (!done) ::unlink(drafts[index].c_str());
  }
  for (; !done && !new_folders.empty(); new_folders.pop_back()) ::rmdir(new_folders.back().c_str());
  return done;
}

Fallible<void> check_writable(const std::string& path) {
  if (auto made = make_directories(parent_of(path)); !made) return made;
  if (file_exists(path) && ::access(path.c_str(), W_OK) != 0) return system_failure(path);
  const std::string draft = new_draft_name(behind_links(path));
  if (!create(draft)) return system_failure(path);
  ::unlink(draft.c_str());
  return {};
}

std::optional<std::string> abandoned_draft_of(const std::string& path) {
  const std::size_t dot = path.ends_with(".tmp") ? path.rfind('.', path.size() - 5) : path.npos;
  int writer = 0;
  int length = 0;
  if (dot == path.npos || std::sscanf(&path[dot], ".%9d-%*9u.tmp%n", &writer, &length) != 1 ||
      dot + static_cast<std::size_t>(length) != path.size() || writer <= 0) {
    return std::nullopt;
  }
  const bool has_ended = ::kill(writer, 0) != 0 && errno == ESRCH;
  return has_ended ? std::optional(path.substr(0, dot)) : std::nullopt;
}

Descriptor lock_folder_of(const std::string& path) {
  Descriptor folder(::open(parent_of(behind_links(path)).c_str(), O_RDONLY | O_CLOEXEC));
  while (::flock(folder.get(), LOCK_EX) != 0 && errno == EINTR) {
  }
  return folder;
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
