#include "kernels/threads/team.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <string>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace machosim::kernel {

struct Team::State {
  std::mutex mutex;
  std::condition_variable has_job, is_done;
  std::function<void(std::size_t)> job;
  std::uint64_t jobs_begun = 0;
  std::size_t wanted = 0;   ///< the helpers that this job is for
  std::size_t working = 0;  ///< those of them that have not finished it
  std::exception_ptr failure;
  bool dismissed = false;
  std::vector<std::thread> helpers;

  void help(std::size_t helper, std::uint64_t jobs_seen) {
    std::unique_lock lock(mutex);
    while (true) {
      has_job.wait(lock, [&] { return dismissed || (jobs_begun > jobs_seen && helper < wanted); });
      if (dismissed) return;
      jobs_seen = jobs_begun;
      lock.unlock();
      std::exception_ptr raised;
      try {
        job(helper);
      } catch (...) {
        raised = std::current_exception();
      }
      lock.lock();
      if (!failure) std::swap(failure, raised);
      if (--working == 0) is_done.notify_one();
    }
  }

  void hire(std::size_t count) try {
    while (helpers.size() < count)
      helpers.emplace_back(&State::help, this, helpers.size(), jobs_begun);
  } catch (const std::system_error& error) {
    throw std::runtime_error("the system refused to start another thread after " +
                             std::to_string(helpers.size()) + ": " + error.what() +
                             ". Lower --threads, or raise the limit on processes or memory.");
  }

  std::exception_ptr finish() {
    std::unique_lock lock(mutex);
    is_done.wait(lock, [this] { return working == 0; });
    return std::exchange(failure, nullptr);
  }
};

Team::Team() : state_(std::make_unique<State>()) {}

Team::~Team() {
  state_->finish();
  {
    const std::lock_guard lock(state_->mutex);
    state_->dismissed = true;
  }
  state_->has_job.notify_all();
  for (std::thread& helper : state_->helpers) helper.join();
}

void Team::start(std::size_t helpers, std::function<void(std::size_t)> job) {
  wait();
  if (helpers == 0) return;
  state_->hire(helpers);
  {
    const std::lock_guard lock(state_->mutex);
    state_->job = std::move(job);
    state_->wanted = state_->working = helpers;
    ++state_->jobs_begun;
  }
  state_->has_job.notify_all();
}

bool Team::is_busy() const {
  const std::lock_guard lock(state_->mutex);
  return state_->working > 0;
}

void Team::wait() {
  if (const std::exception_ptr failure = state_->finish()) std::rethrow_exception(failure);
}

void Team::share(std::size_t items, std::size_t threads,
                 const std::function<void(std::size_t, std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  const auto take_items = [&](std::size_t thread) {
    try {
      for (std::size_t item = next++; item < items; item = next++) work(item, thread);
    } catch (...) {
      next = items;
      throw;
    }
  };
  start(std::max<std::size_t>(std::min(items, threads), 1) - 1,
        [&](std::size_t helper) { take_items(helper + 1); });
  try {
    take_items(0);
  } catch (...) {
    state_->finish();
    throw;
  }
  wait();
}

}  // namespace machosim::kernel
