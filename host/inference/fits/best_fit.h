// A whole fit: the best mass, halo fraction and free numbers, with their intervals.
#pragma once

#include "host/inference/analysis.h"
#include "host/inference/fits/model_free.h"

namespace machosim {

struct FreeNumberFit {
  std::string name;
  Interval interval;
  Allowed range;  ///< that is valid
};

struct BestFit {
  Fit fit;
  std::vector<FreeNumberFit> free;
  std::vector<double> values;  ///< of the free numbers
  double stellar_events, background_factor;
  std::vector<double> dark_chances;
  ModelFree model_free;
  /// With a log: the scatter that its sampling adds to the mass and to f, as shares of them.
  double mass_scatter = 0, fraction_scatter = 0;
};

/// It gives the analysis its samples, for `masses` too if those are given.
BestFit find_best_fit(Analysis& analysis, std::optional<Allowed> masses, const Monitor& monitor);

}  // namespace machosim
