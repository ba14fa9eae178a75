// Cuts a campaign's jobs into tasks, and joins their outcomes in order.
#pragma once

#include <map>

#include "host/campaign/task.h"

namespace machosim {

/// Cuts jobs into tasks and puts their outcomes together again. Tallies add exactly, so how it
/// cuts, and the order in which the pieces return, change no result.
class Scheduler {
 public:
  Scheduler(const Spec& spec, Store& store) : cursor_(spec), store_(store) {}

  /// A task of about `budget` samples, if there is any to give just now.
  std::optional<Task> next(std::uint64_t budget, const Monitor& monitor);
  void accept(Outcome outcome);

  /// Commits finished jobs, and the unbroken first part of each open one.
  void save();

  [[nodiscard]] bool is_complete() const { return exhausted_ && open_.empty(); }
  /// The jobs finished by this scheduler, counting the open ones in part.
  [[nodiscard]] double jobs_done() const;

 private:
  struct OpenJob {
    JobKey key;
    Plan plan;
    std::uint64_t cost;  ///< roughly a sample's time, over a plain one's
    Tallies head;        ///< samples 0 to head.samples
    std::uint64_t handed_out = 0;
    bool with_one_worker = false;
    bool unsaved = false;
    std::map<std::uint64_t, Tallies> early{};  ///< pieces that came back before their turn

    std::optional<Task> cut(std::uint64_t budget);
  };

  JobCursor cursor_;
  Store& store_;
  std::map<std::uint64_t, OpenJob> open_;
  std::vector<Record> finished_;
  std::uint64_t finished_count_ = 0;
  bool exhausted_ = false;
};

}  // namespace machosim
