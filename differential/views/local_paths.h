#pragma once

#include <string>
#include <string_view>

namespace dervish::differential {

// What a peer said, without the paths of the machine that it ran on: absolute ones, and those that
// start with "./", "../" or "~/". A file's name stays if it has an
// extension, since "x509.c:120" helps whoever reads of a crash.
std::string without_local_paths(std::string_view text);

}  // namespace dervish::differential
