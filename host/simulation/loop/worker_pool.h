// The threads that work on one rank's tasks, each with a back end of its own.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>

#include "host/campaign/task.h"
#include "kernels/threads/team.h"

namespace machosim {

using Backends = std::vector<std::unique_ptr<kernel::Backend>>;

/// One process's workers: a thread for each back end, taking tasks from one queue.
class WorkerPool {
 public:
  WorkerPool(const Campaign& campaign, const Backends& backends);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  /// Interrupts the tasks in hand, and drops the rest.
  ~WorkerPool();

  void submit(Task task);
  /// Waits until there is an outcome, or the time is up.
  std::vector<Outcome> collect(std::chrono::microseconds patience);

 private:
  void work(kernel::Backend& backend);

  const Campaign& campaign_;
  std::mutex mutex_;
  std::condition_variable has_task_, has_outcome_;
  std::deque<Task> tasks_;
  std::vector<Outcome> outcomes_;
  std::atomic<bool> stopping_ = false;
  kernel::Team team_;  // last, and so stopped before the rest is destroyed
};

}  // namespace machosim
