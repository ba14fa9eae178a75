// The threads that work on one process's tasks, each with a back end of its own.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>

#include "host/simulation/loop/scheduler.h"
#include "host/support/memo.h"
#include "kernels/threads/team.h"

namespace machosim {

using Backends = std::vector<std::shared_ptr<kernel::Backend>>;

/// `prepared` keeps the jobs that have been set up, for their other pieces.
Outcome perform(const JobMaker& maker, const Task& task, Worker worker, Memo& prepared);

class WorkerPool {
 public:
  WorkerPool(const JobMaker& maker, const Backends& backends);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool() { stop(); }

  void submit(Task task);
  /// Waits until there is an outcome, or the time is up.
  std::vector<Outcome> collect(std::chrono::microseconds patience);
  /// Interrupts the tasks in hand, drops the rest, and returns what there is to collect.
  std::vector<Outcome> stop();

 private:
  void work(kernel::Backend& backend);

  const JobMaker& maker_;
  Memo prepared_;
  std::mutex mutex_;
  std::condition_variable has_task_, has_outcome_;
  std::deque<Task> tasks_;
  std::vector<Outcome> outcomes_;
  std::atomic<bool> stopping_ = false;
  kernel::Team team_;
};

}  // namespace machosim
