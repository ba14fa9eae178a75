// A survey's detection efficiency, against an event's duration.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "host/model/curve.h"
#include "host/support/allowed.h"

namespace machosim {

/// t̂, which t_E is converted to; t_cross = u_T t̂; or t_above = t̂ √(u_T² - u_0²).
enum class EventTime : std::uint8_t { kDiameter, kCrossing, kAbove };

/// As a curve, it is the share that is detected against ln(t̂ / day), for a point source. A table
/// against t_cross or t_above holds for a finite source too, at t̂ u_T(ρ)/u_T.
struct Efficiency : Curve {
  EventTime time = EventTime::kDiameter;
  Curve stated{};                     ///< against the logarithm of that time, scale factor included
  std::optional<double> threshold{};  ///< of the events that it is a share of, if the table says
  std::vector<std::string> assumptions{};  ///< that the table states
  std::string file{};
};

inline constexpr const char* kPointSources = "point sources";
inline constexpr const char* kNoParallax = "no parallax";

inline constexpr Allowed kDurations{1e-12, 1e12, "days"};

inline constexpr Allowed kThresholds{1e-6, 1000};
inline constexpr Allowed kEfficiencyFactors{1e-9, 1e3};

}  // namespace machosim
