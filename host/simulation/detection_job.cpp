#include "host/simulation/detection_job.h"

#include <fmt/core.h>

namespace machosim {

Tallies DetectionJob::tally(kernel::Backend& backend, kernel::Range samples) const {
  Tallies all{samples.count};
  for (std::size_t i = 0; i < events_.size(); ++i)
    all.detections.push_back(
        {wholes_[i] > 0 ? events_[i].counts(backend, samples) : DetectionCounts(), wholes_[i]});
  return all;
}

DetectionJob::Found DetectionJob::finish(kernel::Backend& backend, const Tallies& tallies,
                                         double effort) const {
  Found found{tallies};
  for (std::size_t i = 0; i < events_.size(); ++i) {
    if (wholes_[i] == 0) continue;
    const DetectionCounts& counts = tallies.detections[i].counts;
    found.total += Detections(counts, tallies.samples, wholes_[i]);
    std::vector<std::string> own = events_[i].recheck(backend, tallies.samples, effort);
    if (counts.faulty > 0)
      own.push_back(fmt::format("{} events had a weight beyond its bound", counts.faulty));
    for (const std::string& disagreement : own)
      found.disagreements.push_back(names_[i] + ", " + disagreement);
  }
  return found;
}

}  // namespace machosim
