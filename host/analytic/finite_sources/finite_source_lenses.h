// One population's lenses before finite sources, as their masses are scaled.
#pragma once

#include <optional>

#include "host/analytic/finite_sources/size_average.h"
#include "host/analytic/prediction.h"

namespace machosim::analytic {

class FiniteSourceLenses {
 public:
  /// It serves masses multiplied by any factor whose logarithm is in `factors`.
  FiniteSourceLenses(const Lenses& lenses, const Sightline& line, Bounds factors);

  [[nodiscard]] Prediction predict(double log_factor);

 private:
  SizeAverage average_;
  /// For lenses whose speeds are costly, so that their durations come from fewer nodes.
  std::optional<SizeAverage> finer_totals_;
  double fraction_, threshold_, reach_;
};

/// Roughly where the events lie.
struct RoughEvents {
  double rate;
  double shortest, longest;  ///< ⟨t̂⟩ at the lightest and the heaviest masses that matter
};

RoughEvents rough_finite_source_events(const Lenses& lenses, const Sightline& line);

}  // namespace machosim::analytic
