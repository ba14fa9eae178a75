// Lines of sight: where each points, how its ends move, and how it is surveyed.
#pragma once

#include <span>

#include "host/model/healpix.h"
#include "host/model/sky.h"
#include "host/model/sources/sources.h"
#include "host/model/survey/survey.h"

namespace machosim {

inline constexpr Allowed kLongitudes{-3600, 3600, "degrees"};
inline constexpr Allowed kLatitudes{-90, 90, "degrees"};
inline constexpr Allowed kRightAscensions{0, 360, "degrees, or hours as 05:23:34.5"};

inline constexpr Allowed kVelocities{-3000, 3000, "km/s"};
inline constexpr Allowed kProperMotions{-1e5, 1e5, "mas/yr"};

inline constexpr Vector kSolarVelocity{12.9, 245.6, 7.78};

/// As observed, in mas/yr toward ICRS east and north.
struct ProperMotion {
  double east, north;
};

struct Sightline {
  std::string name;
  Galactic direction{};  ///< with glon in [0, 360)
  double distance = 0;   ///< for spread sources, their mean
  /// Velocities across the line at its two ends, in the Galaxy's rest frame.
  SkyVector observer_velocity{}, source_velocity{};
  /// How many earlier fields of a table lie at the same spot. It keeps their streams apart.
  unsigned repeat = 0;
  /// If a table of fields gave one. `source_velocity` follows from it.
  std::optional<ProperMotion> proper_motion{};
  Vector observer{};  ///< the whole of its velocity, Galactocentric
  Sources sources{};
  Survey survey{};
  double threshold = 1;             ///< u_T
  std::optional<SkyPixel> pixel{};  ///< with --fields healpix:NSIDE

  /// Whether the efficiency is to be read at t̂ u_T(ρ)/u_T, and not at t̂.
  [[nodiscard]] bool is_timed_by_source_size() const {
    return sources.are_finite() && survey.has_table() &&
           survey.efficiency().time != EventTime::kDiameter;
  }
  [[nodiscard]] bool moves() const {
    return observer_velocity.l != 0 || observer_velocity.b != 0 || source_velocity.l != 0 ||
           source_velocity.b != 0;
  }
};

std::span<const Sightline> named_targets();

/// Longitudes that differ by whole turns become the same number.
Galactic normalised(Galactic direction);

}  // namespace machosim
