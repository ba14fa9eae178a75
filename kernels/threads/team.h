// The one way in which machosim starts threads.
//
// A team's threads end with the team, and no team outlives its command. A process that forks
// between commands, as Python's multiprocessing does, therefore leaves its child nothing to wait
// for.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace machosim::kernel {

/// Helper threads for the one thread that owns them. Each starts when it is first needed, sleeps
/// between jobs, and may run on every core that its owner may.
class Team {
 public:
  Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  /// Waits for the job in hand, and drops its exception.
  ~Team();

  /// Has helper i run `job(i)`, for each i below `helpers`, and returns at once. It first waits for
  /// the job before.
  void start(std::size_t helpers, std::function<void(std::size_t helper)> job);

  [[nodiscard]] bool is_busy() const;

  /// Returns once the job is done, or throws the first exception that it raised.
  void wait();

  /// Runs `work` once for each item, on at most `threads` threads, and returns when all are done.
  /// The caller is thread 0. After an exception no more items are begun.
  void share(std::size_t items, std::size_t threads,
             const std::function<void(std::size_t item, std::size_t thread)>& work);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace machosim::kernel
