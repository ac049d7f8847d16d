#include "differential/runner/workshop.h"

#include <mutex>

#include "differential/runner/threads.h"

namespace dervish::differential {

Workshop::Workshop(const Panel& panel, std::size_t jobs, Watch watch)
    : runners_(jobs_or_cores(jobs)), watch_(std::move(watch)) {
  for (std::unique_ptr<Runner>& runner : runners_) runner = std::make_unique<Runner>(panel);
}

void Workshop::run(std::size_t tasks, const std::function<void(Runner&, std::size_t)>& work) {
  std::mutex mutex;
  std::size_t threads = 0;
  std::size_t next = 0;
  std::size_t done = 0;
  const auto serve = [&] {
    std::unique_lock lock(mutex);
    Runner& runner = *runners_.at(threads++);
    for (; next < tasks && (!watch_ || watch_(done, tasks)); ++done) {
      const std::size_t task = next++;
      lock.unlock();
      work(runner, task);
      lock.lock();
    }
  };
  for (auto& thread : start_jobs(runners_.size(), serve)) thread.get();
}

}  // namespace dervish::differential
