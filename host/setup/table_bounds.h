// Proved upper bounds on the weights of kernels/physics/tabulated.h.
//
// Within a cell every factor is linear or monotone, so it is at most its value at one of the ends.
// The bounds are taken from the very floats that the kernels read.
#pragma once

#include "host/setup/line_mesh.h"
#include "host/setup/weight_bounds.h"

namespace machosim {

/// `distance` is the source's, if `sources` is empty.
WeightBounds bound_tables(const CellTable& lenses, const CellTable& sources, double distance);

/// The largest weight, and the greatest speed, that a table's draws can have.
double heaviest_weight(const CellTable& table);
double fastest_speed(const CellTable& table);

}  // namespace machosim
