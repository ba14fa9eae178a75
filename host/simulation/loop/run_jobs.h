// The one loop that samples. `run`, `limits`, `efficiency`, responses and campaigns differ only in
// their jobs.
#pragma once

#include "host/simulation/plan.h"
#include "host/support/parallel.h"
#include "kernels/backend.h"

namespace machosim {

class SamplingJob {
 public:
  explicit SamplingJob(const Plan& own) : plan(own) {}
  SamplingJob(const SamplingJob&) = delete;
  SamplingJob& operator=(const SamplingJob&) = delete;
  virtual ~SamplingJob() = default;

  [[nodiscard]] virtual Tallies tally(kernel::Backend& backend, kernel::Range samples) const = 0;
  /// Roughly the time of one sample, over that of a plain one.
  [[nodiscard]] virtual std::uint64_t cost() const = 0;

  Plan plan;
};

/// What a command samples with.
struct Sampling {
  Plan plan{};
  std::uint64_t seed = 0;
  std::shared_ptr<kernel::Backend> backend{};  ///< null if there is nothing to sample
  int threads = 1;                             ///< for the host's work
};

/// Adds samples, in pieces of a fraction of a second, until the job's plan is met, the tallies hold
/// `limit` samples or the monitor is interrupted. It always adds one piece if any is due.
void advance(kernel::Backend& backend, const SamplingJob& job, Tallies& tallies,
             const Monitor& monitor, std::uint64_t limit = UINT64_MAX);

/// `prepare(i)` gives a pointer to a job. So many are prepared at once on each thread, since their
/// set-up would keep a GPU waiting. `finish(i, job, tallies)` has each in order, and an interrupted
/// one too, after which Interrupted is thrown.
template <class Prepare, class Finish>
void run_jobs(std::size_t count, std::size_t each_round, const Sampling& sampling,
              const Monitor& monitor, Prepare prepare, Finish finish) {
  make_in_order(
      count, sampling.threads, each_round, {.interrupted = monitor.interrupted},
      [&](std::size_t i, const Monitor& /*own*/) { return prepare(i); },
      [&](std::size_t i, const auto& job) {
        Tallies tallies;
        advance(*sampling.backend, *job, tallies, monitor.part(i, count));
        finish(i, *job, tallies);
        monitor.stop_if_interrupted();
      });
}

}  // namespace machosim
