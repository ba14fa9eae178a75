// Where a kept candidate's lens and source are, and how they move, in double precision.
#pragma once

#include "host/setup/sampler.h"

namespace machosim {

struct Placement {
  double x;  ///< D_L/D_S
  double source_distance;
  double velocity_l, velocity_b, velocity_n;  ///< the lens's, in the Galaxy's rest frame
  SkyVector crossing;                         ///< across the moving line of sight
};

class Placer {
 public:
  Placer(const Sightline& line, const Sampler& sampler);

  [[nodiscard]] Placement operator()(const kernel::Event& drawn) const;

 private:
  void complete_gaussian(const kernel::Event& drawn, const SkyGaussian& source,
                         Placement& placed) const;

  const Sightline& line_;
  const Sampler& sampler_;
  SkyFrame frame_;
  std::optional<LineProfile> lenses_;  ///< if their own velocities are left to be drawn
  std::vector<LineProfile> sources_;
};

}  // namespace machosim
