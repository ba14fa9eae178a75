#include "host/campaign/crew.h"

#include <utility>

namespace machosim {

Crew::Crew(const Campaign& campaign, const Backends& backends) : campaign_(campaign) {
  for (const auto& backend : backends) {
    threads_.emplace_back(
        [this, own = backend.get()](const std::stop_token& stop) { work(stop, *own); });
  }
}

void Crew::submit(Task task) {
  const std::lock_guard lock(mutex_);
  tasks_.push_back(std::move(task));
  has_task_.notify_one();
}

std::vector<Outcome> Crew::collect(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  has_outcome_.wait_for(lock, patience, [this] { return !outcomes_.empty(); });
  return std::exchange(outcomes_, {});
}

void Crew::work(const std::stop_token& stop, kernel::Backend& backend) {
  Monitor monitor;
  monitor.interrupted = [&stop] { return stop.stop_requested(); };
  std::unique_lock lock(mutex_);
  while (has_task_.wait(lock, stop, [this] { return !tasks_.empty(); }) && !stop.stop_requested()) {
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
