#pragma once

#include "host/analytic/spectrum.h"
#include "host/model/model.h"

namespace machosim::analytic {

/// What the quadratures say of one line of sight.
struct Prediction {
  double optical_depth;
  double rate;
  double mean_that;
  Spectrum spectrum;

  /// dΓ/dt̂, per star, year and day.
  [[nodiscard]] double rate_per_day(double that) const;
  /// The rate below the first edge, in each bin, and above the last edge.
  [[nodiscard]] std::vector<double> binned(const std::vector<double>& edges) const;
  /// ∫ ε dΓ, with every lens's mass multiplied by exp(log_mass_factor).
  [[nodiscard]] double detected_rate(const Curve& efficiency, double log_mass_factor = 0) const;
};

Prediction predict(const Model& model, const Sightline& line);

/// The histogram's edges in days: what the user fixed, and round numbers about the distribution.
std::vector<double> bin_edges(const Model& model, const Sightline& line);

}  // namespace machosim::analytic
