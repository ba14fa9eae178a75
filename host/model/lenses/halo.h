// The Milky Way's halo and disk: presets, their numbers and the rotation curve.
#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "host/model/sightline.h"
#include "host/support/allowed.h"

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
inline constexpr Galaxy kNoHalo{.name = "none", .kind = HaloKind::kNone, .disk_density = 0};

/// In a flatter power-law halo, F would be negative somewhere.
inline double flattest_q(double beta) { return std::sqrt((1 + beta) / 2); }

inline constexpr Allowed kHaloSpeeds{1, 1e4, "km/s"};
inline constexpr double kCanonicalDisk = 50, kMaximalDisk = 100;  ///< M_sun/pc²

struct HaloNumber {
  std::string_view name;  ///< its option's, with underscores
  double Galaxy::*member;
  Allowed allowed;
};

/// Those that this kind of halo has, but for its circular speed.
std::vector<HaloNumber> halo_numbers(const Galaxy& galaxy);

/// Those, and the circular speeds that follow from them.
std::vector<std::pair<std::string_view, double>> reported_numbers(const Galaxy& galaxy);

/// A preset, with the user's numbers in place of its own.
struct HaloInputs {
  Galaxy galaxy;
  std::optional<double> vcirc{};  ///< at the Sun. It sets v0
};

/// Numbers that do not go together are an InputError.
Galaxy make_galaxy(const HaloInputs& inputs);

/// Refuses a line through a cusp, where τ diverges, and one that moves absurdly fast for the halo.
void check_line(const Galaxy& galaxy, const Sightline& line);

/// Refuses a halo with Maxwellian velocities, which lacks `what`.
void require_potential(const Galaxy& galaxy, std::string_view what);

/// Circular speeds in the plane at the radius R. A Maxwellian halo's is its v_circ everywhere.
double disk_speed(const Galaxy& galaxy, double radius);
double halo_speed(const Galaxy& galaxy, double radius);
double circular_speed(const Galaxy& galaxy, double radius);
/// √(G M/r), from the mass of a Maxwellian halo within r. Its v_circ sets only its lenses' speeds.
double speed_from_mass(const Galaxy& galaxy, double radius);
/// The circular speed that its mass gives, for any kind.
double rotation_curve(const Galaxy& galaxy, double radius);

}  // namespace machosim
