// dervish-disguise vague|needy PROGRAM [ARGUMENT...]

#include <fmt/format.h>

#include "planting/peers/disguise.h"

int main(int argc, char** argv) try {
  namespace peers = dervish::planting::peers;
  const std::string_view mode = argc > 2 ? argv[1] : "";
  if (mode != "vague" && mode != "needy") {
    throw std::runtime_error("usage: dervish-disguise vague|needy PROGRAM [ARGUMENT...]");
  }
  peers::relay({argv + 2, argv + argc},
               mode == "vague" ? peers::answer_vaguely : peers::answer_needily);
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
