#pragma once

// Folders of inputs. A run cannot go on without its files, so these throw std::runtime_error, which
// the runner reports before it exits with 2.

#include <string>
#include <string_view>
#include <vector>

namespace dervish::fuzz {

// Sorted paths; none if there is no such folder.
std::vector<std::string> files_in(const std::string& folder);
std::vector<std::string> folders_in(const std::string& folder);
std::string name_of(const std::string& path);

std::string load(const std::string& path);
void store(const std::string& path, std::string_view contents);
void discard(const std::string& path);
// Makes the folder, with nothing in it.
void reset(const std::string& folder);

// Makes `to` a folder of hard links to the files that `from` has at this moment.
void link_files(const std::string& from, const std::string& to);

// Twelve hexadecimal digits that depend only on the contents.
std::string digest(std::string_view contents);
// Stores the contents under their digest, unless they are there. Returns whether they were new.
bool add_input(const std::string& folder, std::string_view contents, std::string_view prefix = "");

}  // namespace dervish::fuzz
