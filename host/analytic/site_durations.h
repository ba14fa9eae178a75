// One site's dΓ/d ln t̂, at evenly spaced values of ln(t̂ / day), for whichever lenses it holds.
#pragma once

#include <optional>

#include "host/analytic/lattice.h"
#include "host/analytic/line_integrals.h"
#include "host/analytic/sites.h"

namespace machosim::analytic {

class SiteDurations {
 public:
  /// `step` would resolve Gaussian velocities.
  SiteDurations(const Model& model, const Lenses& lenses, const Sightline& line, double step);

  [[nodiscard]] double step() const { return step_; }
  /// Out to where it is 1e-11 of its peak on the short side, and 1e-9 on the long.
  [[nodiscard]] Lattice operator()(const Site& site) const;

 private:
  const Galaxy* power_law_;
  SkyFrame frame_;
  std::optional<LineIntegrals> one_distance_;  ///< for a power-law halo
  double step_;
};

}  // namespace machosim::analytic
