// Cuts jobs into tasks and puts their outcomes together again. Tallies add exactly, so how it cuts,
// and the order in which the pieces return, change no result.
#pragma once

#include <deque>
#include <exception>
#include <map>

#include "host/simulation/loop/job.h"

namespace machosim {

struct Task {
  JobKey key;
  kernel::Range range{};
  /// If set, this is all that the job has so far and no other worker has a piece of it. The worker
  /// then follows the job's plan as far as the range's end, and finishes the job if it can.
  std::optional<Tallies> head{};
};

struct Outcome {
  Record record{};                ///< its tally starts at `first`
  std::uint64_t first = 0;        ///< 0 for a task that had the head
  double samples_per_second = 0;  ///< as plain ones; see SamplingJob::cost
  std::exception_ptr error{};     ///< that ends the whole list
};

/// The size of a task, in plain samples.
struct Budget {
  std::uint64_t least, most;
};

class Scheduler {
 public:
  Scheduler(JobList& list, std::size_t workers) : list_(list), workers_(workers) {}

  /// A task, if there is any to give just now.
  std::optional<Task> next(Budget budget, const Monitor& monitor);
  void accept(Outcome outcome);
  /// Hands the list the unbroken first part of each open job.
  void save();

  [[nodiscard]] bool is_complete() const {
    return is_exhausted_ && open_.empty() && waiting_.empty();
  }
  /// The jobs finished by this scheduler, counting the open ones in part.
  [[nodiscard]] double jobs_done() const;

 private:
  struct OpenJob : JobList::Entry {
    std::uint64_t handed_out = 0;
    bool with_one_worker = false;
    bool unsaved = false;
    std::map<std::uint64_t, Tallies> early{};  ///< pieces that came back before their turn

    std::optional<Task> cut(std::uint64_t budget, bool is_first);
  };

  /// Toward the end of the list tasks shrink, so that the workers finish together.
  [[nodiscard]] std::uint64_t fair_share(Budget budget) const;

  JobList& list_;
  std::size_t workers_;
  std::deque<JobList::Entry> waiting_;
  std::map<std::uint64_t, OpenJob> open_;
  std::uint64_t finished_ = 0;
  bool is_exhausted_ = false;
};

}  // namespace machosim
