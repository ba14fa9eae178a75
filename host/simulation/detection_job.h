// A job that only judges events, of any number of populations, masses and lines. It needs no
// quadrature.
#pragma once

#include "host/events/judged_events.h"
#include "host/simulation/loop/job.h"

namespace machosim {

class DetectionJob final : public SamplingJob {
 public:
  struct Entry {
    std::string name;
    JudgedEvents events;
    /// Its own, which advance in step with the job's. None is longer than the plan.
    kernel::Range samples;
    double check_effort;  ///< see LightCurveCheck; 0 for none
  };

  using SamplingJob::SamplingJob;

  /// The visits are those of its events, if nothing else keeps them.
  void add(Entry entry, std::shared_ptr<const LineVisits> visits = nullptr);

  /// There is one tally for each entry.
  [[nodiscard]] Tallies tally(kernel::Backend& backend, kernel::Range samples) const override;
  [[nodiscard]] std::uint64_t cost() const override {
    return static_cast<std::uint64_t>(cost_) + 1;
  }
  [[nodiscard]] bool fits(const Tallies& stored) const override;

  /// Judges some events again, and returns the disagreements.
  [[nodiscard]] std::vector<std::string> check(kernel::Backend& backend,
                                               const Tallies& tallies) const;

 private:
  /// How many of an entry's samples go with so many of the job's.
  [[nodiscard]] std::uint64_t reached(const Entry& entry, std::uint64_t samples) const;

  std::vector<std::shared_ptr<const LineVisits>> visits_;
  std::vector<Entry> entries_;
  double cost_ = 0;
};

}  // namespace machosim
