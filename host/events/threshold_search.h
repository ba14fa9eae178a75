// Measures how many detectable events a threshold leaves out, and finds one that leaves few.
//
// Thresholds form a ladder. Events are judged at each rung, and those that miss the rung below are
// that rung's shell. The shells above a threshold add up to what it leaves uncounted. The samples
// are the same for every seed and back end, so a campaign finds the same width when it resumes.
#pragma once

#include <deque>

#include "host/events/judged_events.h"
#include "host/events/width.h"
#include "host/support/monitor.h"

namespace machosim {

class ThresholdSearch {
 public:
  /// The lines have one observing log and one threshold. A few of them stand for all.
  explicit ThresholdSearch(std::span<const Sightline> lines);

  /// Their own threshold, or with --threshold auto, the narrowest that serves. Several threads may
  /// ask at once.
  [[nodiscard]] Width for_lenses(const std::vector<Lenses>& parts, kernel::Backend& backend,
                                 const Monitor& monitor = {}) const;
  /// The same for point sources with one t_E, in days.
  [[nodiscard]] Width for_duration(double days, kernel::Backend& backend,
                                   const Monitor& monitor = {}) const;

 private:
  /// The events to be judged on a line, at a threshold and with a seed: those of each population.
  using EventsAt =
      std::function<std::vector<JudgedEvents>(const LineVisits&, double, std::uint64_t)>;
  class Climb;

  [[nodiscard]] Width search(const EventsAt& events_at, kernel::Backend& backend,
                             const Monitor& monitor) const;

  bool is_seeking_, are_finite_;
  std::deque<LineVisits> lines_;
  std::vector<double> ladder_;
  double least_excess_ = HUGE_VAL;  ///< no event passes the cuts with a lower A - 1
};

/// Gives each line with --threshold auto its threshold, and notes one that is too narrow. It
/// returns the width that loses most, and nothing without an observing log.
std::optional<Width> settle_threshold(Scene& scene, kernel::Backend& backend,
                                      const Monitor& monitor);

}  // namespace machosim
