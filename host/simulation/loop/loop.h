// The one loop that samples. It hands a list's jobs to this process's workers and to any other
// ranks, in pieces of a fraction of a second, so that the whole list is in flight at once.
#pragma once

#include "host/simulation/loop/worker_pool.h"

namespace machosim {

/// Other processes that take tasks. They are ranks 1 and up.
class OtherRanks {
 public:
  OtherRanks() = default;
  OtherRanks(const OtherRanks&) = delete;
  OtherRanks& operator=(const OtherRanks&) = delete;
  virtual ~OtherRanks() = default;

  /// How many each has.
  [[nodiscard]] virtual std::vector<std::size_t> workers() const = 0;
  virtual void submit(std::size_t rank, const Task& task) = 0;
  /// With the rank that it is from. It does not wait.
  virtual std::optional<std::pair<std::size_t, Outcome>> receive() = 0;
};

/// Returns when every job is done. Whatever ends it, Interrupted included, the list is saved first.
void run_list(JobList& list, const JobMaker& maker, const Backends& backends,
              const Monitor& monitor, OtherRanks* others = nullptr);

}  // namespace machosim
