// Proved upper bounds on the kernels' weights. They fix the tallies' fixed-point scale, the
// cross-check's range and the catalog's rejection envelope.
//
// A weight is a sum over F's terms of (a factor of distance) × (one of speed) × (one of radial
// velocity). Each factor is a product of monotone or convex functions, so on any cell of a grid it
// is at most the product of their values at the cell's ends. No maximum is searched for or guessed.
#pragma once

#include <vector>

#include "kernels/physics/lens_model.h"

namespace machosim {

/// The largest values, on one cell of the distance variate, of the quantities in physics/halo.h.
struct PathCell {
  double column, einstein_square, speed_unit, line_speed;
  double term_a, term_b;  ///< term_a per R²
  double sky_lever_square, radius_square;
};

std::vector<PathCell> bound_path(const kernel::LensModel& model);

/// Before the scales in the model are applied.
struct WeightBounds {
  double rate = 0, depth = 0, event = 0;
};

WeightBounds bound_weights(const kernel::LensModel& model);

}  // namespace machosim
