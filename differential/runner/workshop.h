#pragma once

// Runners for the work that follows a run, kept from one list of tasks to the next.

#include <functional>
#include <memory>
#include <vector>

#include "differential/runner/runner.h"

namespace dervish::differential {

// It is told how many tasks are done and how many there are, one call at a time, and stops the work
// by returning false.
using Watch = std::function<bool(std::size_t done, std::size_t all)>;

class Workshop {
 public:
  // `jobs` is 0 for every core. The panel has to outlive it.
  Workshop(const Panel& panel, std::size_t jobs, Watch watch = {});

  // Calls `work` with each number below `tasks`, and with the runner of the thread that it is on.
  void run(std::size_t tasks, const std::function<void(Runner&, std::size_t)>& work);

 private:
  std::vector<std::unique_ptr<Runner>> runners_;
  Watch watch_;
};

}  // namespace dervish::differential
