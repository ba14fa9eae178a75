// What the scheduler hands to a worker, and what comes back.
#pragma once

#include "host/campaign/grid.h"
#include "host/campaign/store.h"
#include "kernels/backend.h"

namespace machosim {

/// What every worker needs to know.
struct Campaign {
  Spec spec;
  std::uint64_t seed = 0;
  std::uint64_t jobs = 0;
};

struct Task {
  JobKey key;
  kernel::Range range{};
  /// If set, this is all that the job has so far and no other worker has a piece of it. The worker
  /// then follows the job's plan as far as the range's end, and finishes the job if it can.
  std::optional<Tallies> head{};
};

struct Outcome {
  Record record;                  ///< its tally starts at `first`
  std::uint64_t first = 0;        ///< 0 for a task that had the head
  double samples_per_second = 0;  ///< as plain ones; see SamplingJob::cost
  std::string fatal{};            ///< why the worker cannot go on, if it cannot
};

/// Gives a job with threshold = "auto" its own.
void settle_threshold(Job& job, kernel::Backend& backend);

/// A job whose cross-check or quadrature fails is marked in its row. A DeviceError is thrown.
Outcome perform(const Campaign& campaign, const Task& task, kernel::Backend& backend,
                const Monitor& monitor);

Json to_message(const Campaign& campaign);
Json to_message(const Task& task);
Json to_message(const Outcome& outcome);
Campaign campaign_from(const Json& message);
Task task_from(const Json& message);
Outcome outcome_from(const Json& message);

}  // namespace machosim
