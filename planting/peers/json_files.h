#pragma once

#include <stdexcept>
#include <string>

#include "planting/or_stop.h"
#include "support/files.h"
#include "support/json.h"

namespace dervish::planting::peers {

inline support::Json read_json(const std::string& path) try {
  return or_stop(support::parse_json(or_stop(support::read_file(path))));
} catch (const support::Json::exception& error) {
  throw std::runtime_error(path + ": " + support::describe(error));
}

// What the file has. It is computed and written first if it is not there.
support::Json cached(const std::string& path, const auto& compute) {
  if (!support::file_exists(path)) or_stop(support::write_file(path, support::to_text(compute())));
  return read_json(path);
}

}  // namespace dervish::planting::peers
