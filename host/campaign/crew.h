#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "host/campaign/task.h"

namespace machosim {

using Backends = std::vector<std::unique_ptr<kernel::Backend>>;

/// One process's workers: a thread for each back end, taking tasks from one queue.
class Crew {
 public:
  Crew(const Campaign& campaign, const Backends& backends);

  void submit(Task task);
  /// Waits until there is an outcome, or the time is up.
  std::vector<Outcome> collect(std::chrono::microseconds patience);

 private:
  void work(const std::stop_token& stop, kernel::Backend& backend);

  const Campaign& campaign_;
  std::mutex mutex_;
  std::condition_variable_any has_task_, has_outcome_;
  std::deque<Task> tasks_;
  std::vector<Outcome> outcomes_;
  std::vector<std::jthread> threads_;  // last, and so stopped before the rest is destroyed
};

}  // namespace machosim
