#include "host/campaign/worker_pool.h"

#include <utility>

namespace machosim {

WorkerPool::WorkerPool(const Campaign& campaign, const Backends& backends) : campaign_(campaign) {
  team_.start(backends.size(), [this, &backends](std::size_t helper) { work(*backends[helper]); });
}

WorkerPool::~WorkerPool() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  has_task_.notify_all();
}

void WorkerPool::submit(Task task) {
  const std::lock_guard lock(mutex_);
  tasks_.push_back(std::move(task));
  has_task_.notify_one();
}

std::vector<Outcome> WorkerPool::collect(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  has_outcome_.wait_for(lock, patience, [this] { return !outcomes_.empty(); });
  return std::exchange(outcomes_, {});
}

void WorkerPool::work(kernel::Backend& backend) {
  Monitor monitor;
  monitor.interrupted = [this] { return stopping_.load(); };
  std::unique_lock lock(mutex_);
  while (true) {
    has_task_.wait(lock, [this] { return stopping_ || !tasks_.empty(); });
    if (stopping_) return;
    const Task task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    Outcome outcome;
    try {
      outcome = perform(campaign_, task, backend, monitor);
    } catch (const std::exception& error) {
      outcome.fatal = error.what();
    }
    lock.lock();
    outcomes_.push_back(std::move(outcome));
    has_outcome_.notify_one();
  }
}

}  // namespace machosim
