// Events' light curves in double precision, over every visit.
//
// The kernels have their own, on purpose. These share only the noise, and interpolate the Earth's
// orbit and integrate over a source by other methods.
#pragma once

#include "host/analytic/numerics/even_grid.h"
#include "host/events/event.h"

namespace machosim {

/// Fluxes are 10^(-0.4 magnitude).
struct CurvePoint {
  double excess;          ///< A - 1
  double baseline, rise;  ///< the true flux is their sum
  double error;
  double noise;  ///< what is added to that in the measurement
  bool is_significant;
};

class ExactLightCurves {
 public:
  /// The line and the visits must outlive this.
  ExactLightCurves(const Sightline& line, const std::vector<Visit>& visits);

  [[nodiscard]] const std::vector<Visit>& visits() const { return visits_; }

  /// A point for each visit. The event has its judgement, for its star. A `slack` of ±1 makes every
  /// magnification higher or lower by as much as single precision could.
  [[nodiscard]] std::vector<CurvePoint> operator()(const LensingEvent& event,
                                                   const kernel::Stream& stream,
                                                   double slack = 0) const;

  /// The statistics of those points.
  [[nodiscard]] kernel::Statistics measure(const LensingEvent& event,
                                           const std::vector<CurvePoint>& points) const;

 private:
  /// North and east.
  using Across = std::array<double, 2>;

  [[nodiscard]] Across earth_at(const std::array<analytic::EvenGrid, 2>& table, double date) const;
  [[nodiscard]] Across offset_at(double date) const;
  [[nodiscard]] double excess_at(double u, double rho) const;

  const Sightline& line_;
  const Observing& observing_;
  const std::vector<Visit>& visits_;
  IcrsFrame frame_;
  std::array<analytic::EvenGrid, 2> places_, velocities_;
  std::vector<Across> observer_;  ///< at each visit
};

}  // namespace machosim
