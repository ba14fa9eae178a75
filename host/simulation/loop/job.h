// What the one sampling loop works on. Commands differ only in their lists of jobs.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "host/simulation/plan.h"
#include "host/support/monitor.h"
#include "kernels/backend.h"

namespace machosim {

class SamplingJob {
 public:
  explicit SamplingJob(const Plan& own) : plan(own) {}
  SamplingJob(const SamplingJob&) = delete;
  SamplingJob& operator=(const SamplingJob&) = delete;
  virtual ~SamplingJob() = default;

  /// Several workers may call it at once, for different samples.
  [[nodiscard]] virtual Tallies tally(kernel::Backend& backend, kernel::Range samples) const = 0;
  /// Roughly the time of one sample, over that of a plain one.
  [[nodiscard]] virtual std::uint64_t cost() const = 0;
  /// Whether stored tallies have the shape that `tally` gives.
  [[nodiscard]] virtual bool fits(const Tallies& /*stored*/) const { return true; }

  Plan plan;
};

/// Adds samples, in pieces of a fraction of a second, until the job's plan is met, the tallies hold
/// `limit` samples or the monitor is interrupted. It always adds one piece if any is due.
void advance(kernel::Backend& backend, const SamplingJob& job, Tallies& tallies,
             const Monitor& monitor = {}, std::uint64_t limit = UINT64_MAX);

/// Enough for any worker, on any rank, to make the job.
struct JobKey {
  std::uint64_t index = 0;
  std::string recipe{};  ///< bytes that its list gives a meaning to
};

/// A job's first samples, and once it is done, what was made of them.
struct Record {
  std::uint64_t job = 0;
  Tallies tally{};
  bool is_done = false;
  std::string findings{};  ///< bytes again
  bool failed = false;
};

/// A thread that samples.
struct Worker {
  kernel::Backend& backend;
  const Monitor& monitor;  ///< tells only of an interrupt
};

/// The half of a list that workers use, several at once. Every rank has one.
class JobMaker {
 public:
  JobMaker() = default;
  JobMaker(const JobMaker&) = delete;
  JobMaker& operator=(const JobMaker&) = delete;
  virtual ~JobMaker() = default;

  [[nodiscard]] virtual std::shared_ptr<const SamplingJob> prepare(const JobKey& key,
                                                                   Worker worker) const = 0;
  /// Gives the record its findings, once the plan is met.
  virtual void finish(const JobKey& key, const SamplingJob& job, Worker worker,
                      Record& record) const = 0;
  /// Whether the other jobs go on after this one has failed. If so, it gives the findings.
  virtual bool excuse(const JobKey& /*key*/, const RunError& /*error*/, Record& /*record*/) const {
    return false;
  }
};

/// The half that only the command's own thread uses.
class JobList {
 public:
  struct Entry {
    JobKey key;
    Plan plan;
    std::uint64_t cost;  ///< as the job will have it
    Tallies head{};      ///< the samples to go on from
  };

  JobList() = default;
  JobList(const JobList&) = delete;
  JobList& operator=(const JobList&) = delete;
  virtual ~JobList() = default;

  /// How many `next` will give, for the progress bar.
  [[nodiscard]] virtual std::uint64_t size() const = 0;
  virtual std::optional<Entry> next(const Monitor& monitor) = 0;
  /// A job that is done. They come in any order.
  virtual void take(Record record) = 0;
  /// Once a second and at any end: the open jobs that have gained samples.
  virtual void save(std::span<Record> /*open*/) {}
};

/// For a job whose work is all in its `finish`.
inline std::shared_ptr<SamplingJob> job_without_samples() {
  struct Idle final : SamplingJob {
    Idle() : SamplingJob({.samples = 0}) {}
    [[nodiscard]] Tallies tally(kernel::Backend& /*backend*/,
                                kernel::Range /*samples*/) const override {
      return {};
    }
    [[nodiscard]] std::uint64_t cost() const override { return 1; }
  };
  return std::make_shared<Idle>();
}

/// Whether the `index`-th of `count` things is among `most` that are spread evenly over them.
inline bool is_among(std::size_t most, std::size_t index, std::size_t count) {
  return index * most % count < most;
}

}  // namespace machosim
