#include "host/simulation/loop/job.h"

#include <algorithm>

#include "host/support/stopwatch.h"

namespace machosim {

void advance(kernel::Backend& backend, const SamplingJob& job, Tallies& tallies,
             const Monitor& monitor, std::uint64_t limit) {
  constexpr double kSecondsPerPiece = 0.05;
  const Plan& plan = job.plan;
  std::uint64_t piece = std::max<std::uint64_t>(backend.least_piece() / job.cost(), 256);
  while (!plan.is_met(tallies) && tallies.samples < limit) {
    const Stopwatch watch;
    const std::uint64_t count =
        std::min(piece, std::min(plan.next_goal(tallies), limit) - tallies.samples);
    tallies += job.tally(backend, {tallies.samples, count});
    if (count == piece && watch.seconds() < kSecondsPerPiece) piece *= 4;
    if (monitor.interrupted()) return;
  }
}

}  // namespace machosim
