// A survey's detection efficiency, from the user's table.
#pragma once

#include <memory>

#include "host/model/curve.h"
#include "host/model/options.h"

namespace machosim {

/// t̂, which t_E is converted to; t_cross = u_T t̂; or t_above = t̂ √(u_T² - u_0²).
enum class EventTime : std::uint8_t { kDiameter, kCrossing, kAbove };

/// As a curve, it is the share that is detected against ln(t̂ / day), for a point source. A table
/// against t_cross or t_above holds for a disk too, at t̂ u_T(ρ)/u_T.
struct Efficiency : Curve {
  EventTime time = EventTime::kDiameter;
  Curve stated{};  ///< against the logarithm of that time, scale factor included
};

/// Null with no survey.
std::shared_ptr<const Efficiency> read_efficiency(const Options& options, double threshold = 1);

}  // namespace machosim
