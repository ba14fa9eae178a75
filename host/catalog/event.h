#pragma once

#include "host/analytic/halo.h"
#include "host/catalog/placement.h"
#include "host/io/table_writer.h"
#include "host/model/threshold_curve.h"

namespace machosim {

/// The span over which peak times are uniform.
struct Season {
  double start = 2451545.0;  ///< Julian date
  double years = 1;
};

/// One event, in the units of `event_columns`.
struct LensingEvent {
  std::string_view population;
  double mass, lens_distance, source_distance;
  Vector position, velocity;
  double v_perp, t_hat, t_0, t_above, u_0, peak_magnification;
  double parallax, parallax_north, parallax_east;
  double einstein_radius, einstein_angle;
  double proper_motion, proper_motion_l, proper_motion_b;
  double energy, angular_momentum;
  double source_radius, rho, threshold;
  bool detected;
};

/// Turns the kernels' draws into observables, in double precision so that the columns agree.
class EventBuilder {
 public:
  EventBuilder(const Model& model, const Lenses& lenses, const Sightline& line,
               const Sampler& sampler, Season season);

  [[nodiscard]] LensingEvent operator()(const kernel::Event& drawn) const;

 private:
  void add_light_curve(std::uint64_t index, LensingEvent& event) const;

  const Model& model_;
  const Lenses& lenses_;
  Placer place_;
  Scales scales_;
  kernel::Stream stream_;
  Season season_;
  SkyFrame frame_;
  Compass compass_;
  std::optional<analytic::Potential> potential_;      ///< for a power-law halo's own lenses
  std::shared_ptr<const ThresholdCurve> thresholds_;  ///< null for point sources
};

/// Those that have a meaning for this scene.
std::vector<Column> event_columns(const Scene& scene);

/// One row, in the order of `event_columns`.
void write_event(TableWriter& writer, std::int64_t id, const LensingEvent& event,
                 const Model& model, const Sightline& line);

}  // namespace machosim
