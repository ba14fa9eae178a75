#include "host/simulation/loop/worker_pool.h"

#include <utility>

#include "host/support/stopwatch.h"

namespace machosim {

Outcome perform(const JobMaker& maker, const Task& task, Worker worker, Memo& prepared) {
  Outcome outcome{.record = {task.key.index, task.head.value_or(Tallies())},
                  .first = task.head ? 0 : task.range.first};
  Record& record = outcome.record;
  try {
    const std::string name = std::to_string(task.key.index);
    worker.backend.mark("set up a job");
    const auto job = prepared.get(name, [&] { return maker.prepare(task.key, worker); });
    if (!job->fits(record.tally))
      throw std::runtime_error("the store is damaged: its tally does not fit job " + name);
    worker.backend.mark("sample");
    const Stopwatch watch;
    if (task.head) {
      advance(worker.backend, *job, record.tally, worker.monitor,
              task.range.first + task.range.count);
    } else {
      record.tally = job->tally(worker.backend, task.range);
    }
    outcome.samples_per_second =
        static_cast<double>(outcome.first + record.tally.samples - task.range.first) *
        static_cast<double>(job->cost()) / watch.seconds();
    record.is_done = task.head && job->plan.is_met(record.tally);
    if (!record.is_done) return outcome;
    prepared.forget(name);
    worker.backend.mark("quadratures and checks");
    maker.finish(task.key, *job, worker, record);
  } catch (const RunError& error) {
    if (!task.head) record.tally = {};
    if (!maker.excuse(task.key, error, record)) throw;
    record.is_done = record.failed = true;
  }
  return outcome;
}

WorkerPool::WorkerPool(const JobMaker& maker, const Backends& backends)
    : maker_(maker), prepared_(4 * backends.size()) {
  team_.start(backends.size(), [this, &backends](std::size_t helper) { work(*backends[helper]); });
}

std::vector<Outcome> WorkerPool::stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  has_task_.notify_all();
  team_.wait();
  return std::exchange(outcomes_, {});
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
      outcome = perform(maker_, task, {backend, monitor}, prepared_);
    } catch (...) {
      outcome.error = std::current_exception();
    }
    backend.mark(nullptr);
    lock.lock();
    outcomes_.push_back(std::move(outcome));
    has_outcome_.notify_one();
  }
}

}  // namespace machosim
