// The Milky Way's halo and disk: presets, options and the rotation curve.
#pragma once

#include <cmath>
#include <span>
#include <string_view>

#include "host/model/options.h"

namespace machosim {

enum class HaloKind : std::uint8_t { kPowerLaw, kCoredIsothermal, kNfw, kNone };

/// A halo, and the disk that shares its rotation curve.
struct Galaxy {
  std::string_view name;  ///< of the preset that it started from
  HaloKind kind = HaloKind::kPowerLaw;
  double beta = 0;
  double q = 1;
  double core_radius = 0;
  double v0 = 0;  ///< for a Maxwellian halo, v_circ
  double solar_radius = 8.5;
  double local_density = 0;  ///< Maxwellian halos, M_sun/pc³
  double scale_radius = 0;   ///< NFW
  double disk_density = 50;  ///< at the Sun, M_sun/pc²
  double disk_scale_length = 3.5;

  [[nodiscard]] bool has_halo() const { return kind != HaloKind::kNone; }
  [[nodiscard]] bool is_power_law() const { return kind == HaloKind::kPowerLaw; }

  auto operator<=>(const Galaxy&) const = default;
};

std::span<const Galaxy> halo_presets();

/// In a flatter power-law halo, F would be negative somewhere.
inline double flattest_q(double beta) { return std::sqrt((1 + beta) / 2); }

Galaxy read_galaxy(const Options& options);

/// Circular speeds in the plane at the radius R. A Maxwellian halo's is its v_circ everywhere.
double disk_speed(const Galaxy& galaxy, double radius);
double halo_speed(const Galaxy& galaxy, double radius);
double circular_speed(const Galaxy& galaxy, double radius);
/// √(G M/r), from the mass of a Maxwellian halo within r. Its v_circ sets only its lenses' speeds.
double speed_from_mass(const Galaxy& galaxy, double radius);

}  // namespace machosim
