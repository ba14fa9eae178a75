#pragma once

#include "kernels/physics/finite_source.h"
#include "kernels/physics/line_table.h"
#include "kernels/physics/mass.h"
#include "kernels/physics/velocity.h"

namespace machosim::kernel {

/// Equal cells in log t̂, between one for everything below and one for everything above.
struct DurationGrid {
  float slope, offset;  ///< the cell is ⌊slope × log_duration + offset⌋
  float last;           ///< the index of the cell above the grid
};

/// Everything that sampling one line of sight needs, in the kernels' own units.
struct LensModel {
  Path path;
  Halo halo;
  Kinematics kinematics;
  Masses masses;
  float duration_scale;  ///< brings a typical t̂² near 1, where its logarithm is most precise
  float rate_scale, depth_scale;  ///< bring the tallies' weights below kWeightLimit
  float event_scale;              ///< brings a catalog candidate's weight below 1
  DurationGrid histogram;
  DurationGrid survey;
  const float* efficiency;  ///< ε in each of the survey's cells, over its peak; null with no survey
  /// A population other than the halo takes the place of `path`, `halo` and `kinematics`.
  LineTable lenses{};
  LineTable sources{};  ///< if they are spread
  /// Otherwise the one source's distance, for such a population.
  float source_start = 0, source_rest = 0;
  Strata strata{};
  FiniteSources finite{};
  float time_scale = 0;  ///< as `depth_scale`, for the weight of Γ⟨t̂⟩ with finite sources
};

}  // namespace machosim::kernel
