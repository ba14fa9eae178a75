#include "host/simulation/loop/loop.h"

#include <algorithm>
#include <utility>

#include "host/support/stopwatch.h"

namespace machosim {

namespace {

constexpr double kSecondsPerTask = 0.25;
constexpr double kSecondsPerSave = 1;
/// Each worker has tasks in hand, so that it waits neither for a message nor for a commit.
constexpr std::size_t kTasksPerWorker = 2;
constexpr std::size_t kShortTasksPerWorker = 16;

/// What the loop knows of a rank's load.
struct Load {
  std::size_t workers;
  Budget budget;
  std::size_t tasks = 0;
  bool tasks_are_short = false;

  [[nodiscard]] bool has_room() const {
    return tasks < workers * (tasks_are_short ? kShortTasksPerWorker : kTasksPerWorker);
  }

  void note(const Outcome& outcome) {
    --tasks;
    if (!(outcome.samples_per_second > 0)) return;
    budget.most = std::max(
        static_cast<std::uint64_t>(std::min(outcome.samples_per_second, 1e15) * kSecondsPerTask),
        budget.least);
    tasks_are_short = outcome.record.is_done && outcome.record.tally.samples < budget.most / 8;
  }
};

class Loop {
 public:
  Loop(JobList& list, const JobMaker& maker, const Backends& backends, OtherRanks* others)
      : loads_(loads_of(backends, others)),
        scheduler_(list, worker_count()),
        pool_(maker, backends),
        others_(others) {}

  void run(const Monitor& monitor, double jobs) try {
    for (Stopwatch unsaved; hand_out(monitor), !scheduler_.is_complete();) {
      take_in();
      monitor.progress(scheduler_.jobs_done() / jobs);
      monitor.stop_if_interrupted();
      if (unsaved.seconds() < kSecondsPerSave) continue;
      scheduler_.save();
      unsaved = {};
    }
    scheduler_.save();
  } catch (const Interrupted&) {
    for (Outcome& outcome : pool_.stop()) {
      if (!outcome.error) scheduler_.accept(std::move(outcome));
    }
    scheduler_.save();
    throw;
  } catch (const kernel::DeviceError&) {
    scheduler_.save();
    throw;
  }

 private:
  static std::vector<Load> loads_of(const Backends& backends, const OtherRanks* others) {
    const std::uint64_t least = backends[0]->least_piece();
    std::vector<Load> loads{{backends.size(), {least, least}}};
    for (const std::size_t workers :
         others != nullptr ? others->workers() : std::vector<std::size_t>())
      loads.push_back({workers, {least, least}});
    return loads;
  }

  [[nodiscard]] std::size_t worker_count() const {
    std::size_t count = 0;
    for (const Load& load : loads_) count += load.workers;
    return count;
  }

  /// One task to each rank in turn, so that a few long ones spread over all.
  void hand_out(const Monitor& monitor) {
    for (bool handed = true; std::exchange(handed, false);) {
      for (std::size_t rank = 0; rank < loads_.size(); ++rank) {
        if (!loads_[rank].has_room()) continue;
        auto task = scheduler_.next(loads_[rank].budget, monitor);
        if (!task) return;
        ++loads_[rank].tasks;
        handed = true;
        if (rank == 0) {
          pool_.submit(std::move(*task));
        } else {
          others_->submit(rank, *task);
        }
      }
    }
  }

  void take_in() {
    std::chrono::milliseconds patience(loads_.size() > 1 ? 1 : 50);
    while (auto heard = others_ != nullptr ? others_->receive() : std::nullopt) {
      accept(heard->first, std::move(heard->second));
      patience = {};
    }
    for (Outcome& outcome : pool_.collect(patience)) accept(0, std::move(outcome));
  }

  void accept(std::size_t rank, Outcome outcome) {
    if (outcome.error) std::rethrow_exception(outcome.error);
    loads_[rank].note(outcome);
    scheduler_.accept(std::move(outcome));
  }

  std::vector<Load> loads_;
  Scheduler scheduler_;
  WorkerPool pool_;
  OtherRanks* others_;
};

}  // namespace

void run_list(JobList& list, const JobMaker& maker, const Backends& backends,
              const Monitor& monitor, OtherRanks* others) {
  if (list.size() > 0)
    Loop(list, maker, backends, others).run(monitor, static_cast<double>(list.size()));
}

}  // namespace machosim
