#pragma once

// The subcommands of dervish-yardstick. main.cpp has the arguments of each, and counts them.
// COMMAND starts the planted worker.

#include <span>
#include <string>

namespace dervish::planting::peers::commands {

using Arguments = std::span<const std::string>;

void plant(Arguments arguments);
void draw(Arguments arguments);
void sift(Arguments arguments);
void qualify(Arguments arguments);
void single_out(Arguments arguments);
void pursue(Arguments arguments);

}  // namespace dervish::planting::peers::commands
