// The Fisher matrix of a survey: Σ ∫ ∂λ ∂λ/λ dt̂ over its lines of sight, where λ is the number of
// detected events per unit t̂. Its rows are the mass, the halo fraction, and then the free numbers.
#pragma once

#include "host/inference/analysis.h"
#include "host/inference/fits/ranges.h"
#include "host/support/monitor.h"

namespace machosim {

using Matrix = std::vector<std::vector<double>>;

struct Fisher {
  std::vector<double> values;  ///< at which it is taken
  Matrix information;
  /// The same sum for the derivatives' own errors, which tells information from rounding.
  Matrix noise;
  double dark_events = 0, stellar_events = 0;
};

/// An uncertain background is allowed for, and has no row.
Fisher fisher_matrix(const Analysis& analysis, const Ranges& ranges, const Monitor& monitor = {});

}  // namespace machosim
