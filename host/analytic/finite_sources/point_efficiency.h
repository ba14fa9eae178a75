// Whether an efficiency against t_E, which is a point source's, is being used where the sources'
// size matters. A finite source's light curve is lower and wider, so the count can then be off
// either way.
#pragma once

#include "host/analytic/mass_scan.h"

namespace machosim::analytic {

inline constexpr std::string_view kPointEfficiency = "point-source efficiency";
inline constexpr std::string_view kPointEfficiencyReason =
    "the efficiency is a point source's, and an observing log is needed to judge disks";

/// For each of the rising `factors` on the parts' masses, as logarithms: whether finite sources
/// move the count by over 1%.
std::vector<bool> outgrow_efficiency(const std::vector<Lenses>& parts, const Sightline& line,
                                     const std::vector<double>& factors);

}  // namespace machosim::analytic
