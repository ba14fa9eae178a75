// Shares the samples at one mass among fields and populations, by what each adds to the total's
// error.
//
// Neyman's rule gives each a share in proportion to its events, times the scatter of one sample,
// over the root of a sample's cost. The scatters come from a pilot that is then dropped, so no
// count decides its own number of samples.
#pragma once

#include <span>

#include "host/events/detections.h"

namespace machosim {

/// One population on one line, at one mass.
struct Stratum {
  double rate = 0;   ///< of the events within the threshold, by quadrature
  double whole = 0;  ///< the events that there would be if all were detected
  std::uint64_t samples = 0;
  DetectionCounts counts{};
};

class SampleShares {
 public:
  /// `pilot` runs through the populations, and then the lines. `costs` has one for each line.
  SampleShares(std::span<const Stratum* const> pilot, std::span<const double> costs,
               double precision);

  /// Two are the fewest that have a scatter.
  [[nodiscard]] std::uint64_t samples_of(std::size_t stratum) const;
  /// After a round: whether the precision needs another, for which the samples are then raised.
  bool raise(const Detections& so_far, double most_samples);
  void limit_to(double most_samples) { total_ = std::min(total_, most_samples); }

 private:
  std::vector<double> shares_;
  double precision_, total_ = 0;
};

/// Their sum. Its variance has the floor of one event in all, and not of one in each.
Detections shared_total(std::span<const Stratum* const> strata);

}  // namespace machosim
