// The sampling loop, for work that comes in rounds: each list of jobs follows from the findings of
// the ones before. The jobs are numbered on from round to round, so a store can give them back.
#pragma once

#include <functional>

#include "host/simulation/loop/loop.h"

namespace machosim {

class JobStore {
 public:
  JobStore() = default;
  JobStore(const JobStore&) = delete;
  JobStore& operator=(const JobStore&) = delete;
  virtual ~JobStore() = default;

  [[nodiscard]] virtual std::optional<Record> find(std::uint64_t job) const = 0;
  /// There are now so many jobs in all.
  virtual void save(const std::vector<Record>& records, std::uint64_t listed) = 0;
};

/// Either may be null.
struct Keeping {
  JobStore* store = nullptr;
  OtherRanks* others = nullptr;
};

class Rounds {
 public:
  Rounds(const JobMaker& maker, const Backends& backends, Keeping keeping)
      : maker_(maker), backends_(backends), keeping_(keeping) {}

  /// `take` has each finished job with its place in `jobs`, in any order.
  void run(std::vector<JobList::Entry> jobs, const Monitor& monitor,
           const std::function<void(std::size_t, const Record&)>& take);

 private:
  const JobMaker& maker_;
  const Backends& backends_;
  Keeping keeping_;
  std::uint64_t listed_ = 0;
};

}  // namespace machosim
