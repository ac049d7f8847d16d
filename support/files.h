#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/descriptor.h"
#include "support/fallible.h"

// Files by name. Every failure reads "PATH: cause".
namespace dervish::support {

// A CRL of a million entries is some 50 MB as DER, and 140 MB as PEM in UTF-16.
inline constexpr std::size_t kMaxFileMebibytes = 256;

// The whole of a file or a pipe; "-" is standard input.
Fallible<std::string> read_file(const std::string& path,
                                std::size_t max_mebibytes = kMaxFileMebibytes);

// Makes the file's folders, then replaces the file in one step: a reader, or a run that is killed,
// sees the old contents or the new and never a part.
Fallible<void> write_file(const std::string& path, std::string_view contents);

struct FileContents {
  std::string path;
  std::string_view contents;
};

// The same for files that belong together: none is replaced until all are written, and a failure
// before that leaves nothing new behind.
Fallible<void> write_files(const std::vector<FileContents>& files);

// Whether write_file() would work. It makes the file's folders, and leaves the file as it is.
Fallible<void> check_writable(const std::string& path);

// Files are written under another name first. Such a draft is removed even after SIGKILL, but not
// if the whole machine or container stops. For one that was left so, this gives the file's own
// name.
std::optional<std::string> abandoned_draft_of(const std::string& path);

// Waits for whoever else has the lock on the file's folder, and has it until the result is closed.
// The file itself cannot be locked, since writing replaces it.
Descriptor lock_folder_of(const std::string& path);

Fallible<void> make_directories(const std::string& path);

bool file_exists(const std::string& path);
bool is_directory(const std::string& path);

// "a/b" for "a/b/c", and "." for a bare name.
std::string parent_of(const std::string& path);

// The folder of the running program, with links resolved.
std::string program_directory();

}  // namespace dervish::support
