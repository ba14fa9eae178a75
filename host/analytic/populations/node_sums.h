// τ and dΓ/d ln t̂ as sums over nodes: for a population with Gaussian velocities, and for any lenses
// before spread sources.
#pragma once

#include "host/analytic/lenses_on_line.h"

namespace machosim::analytic {

UnitLenses sum_over_nodes(const LensesOnLine& lenses);
/// The same but for the spectrum, in a tenth of the time and to a few percent.
UnitLenses rough_sum_over_nodes(const LensesOnLine& lenses);

}  // namespace machosim::analytic
