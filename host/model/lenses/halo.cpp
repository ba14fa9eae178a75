#include "host/model/lenses/halo.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/model/units.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr std::array kPresets{
    Galaxy{.name = "alcock95-a", .core_radius = 5, .v0 = 200},
    Galaxy{.name = "alcock95-b", .beta = -0.2, .core_radius = 5, .v0 = 200},
    Galaxy{.name = "alcock95-c", .beta = 0.2, .q = 0.78, .core_radius = 10, .v0 = 210},
    Galaxy{.name = "alcock95-d",
           .core_radius = 20,
           .v0 = 90,
           .solar_radius = 7,
           .disk_density = kMaximalDisk},
    Galaxy{.name = "macho-b", .beta = -0.2, .core_radius = 5, .v0 = 200},
    Galaxy{.name = "macho-c", .beta = 0.2, .core_radius = 5, .v0 = 180},
    Galaxy{.name = "standard",
           .kind = HaloKind::kCoredIsothermal,
           .core_radius = 5,
           .v0 = 220,
           .local_density = 0.0079,
           .disk_density = 0},
    Galaxy{.name = "nfw",
           .kind = HaloKind::kNfw,
           .v0 = 220,
           .local_density = 0.00633977,
           .scale_radius = 21.5,
           .disk_density = 0},
};

void check_power_law(const Galaxy& galaxy) {
  const double flattest = flattest_q(galaxy.beta);
  const double flattest_shown = std::ceil(flattest * 1000) / 1000;
  if (galaxy.q <= 0 || galaxy.q > 1)
    throw InputError("--q {} is out of range. Use {} to 1.", show(galaxy.q), flattest_shown);
  if (galaxy.q < flattest * (1 - 1e-12)) {
    throw InputError(
        "--q {} is too flat for --beta {}: the distribution function would be negative. Use {} to "
        "1.",
        show(galaxy.q), show(galaxy.beta), flattest_shown);
  }
  if (galaxy.core_radius < 1e-6 && galaxy.beta != 0) {
    throw InputError(
        "--core-radius {} needs --beta 0, the singular isothermal halo. With --beta {}, use 1e-6 "
        "to 1000 kpc.",
        show(galaxy.core_radius), show(galaxy.beta));
  }
}

/// From the centre, with the height stretched by 1/q.
double radius_at(const Galaxy& galaxy, const Sightline& line, double distance, double q = 1) {
  const Vector n = SkyFrame(line.direction).n;
  return std::hypot(distance * n[0] - galaxy.solar_radius, distance * n[1], distance * n[2] / q);
}

double closest_approach(const Galaxy& galaxy, const Sightline& line) {
  return std::clamp(galaxy.solar_radius * SkyFrame(line.direction).n[0], 0.0, line.distance);
}

void check_clear_of_cusp(const Galaxy& galaxy, const Sightline& line) {
  constexpr double kNearest = 0.01;
  const double radius = radius_at(galaxy, line, closest_approach(galaxy, line));
  if (std::hypot(galaxy.core_radius, radius) >= kNearest) return;
  throw InputError(
      "the line of sight '{}' (--glon {} --glat {}) passes {:.2g} kpc from the centre, where the "
      "optical depth diverges. Keep it {} kpc away{}.",
      line.name, show(line.direction.glon), show(line.direction.glat), radius, kNearest,
      galaxy.kind == HaloKind::kNfw ? "" : ", or use a --core-radius that large");
}

/// Through a far colder halo, dΓ/dt̂ has spikes that the quadratures cannot resolve to their
/// accuracy.
void check_line_speed(const Galaxy& galaxy, const Sightline& line) {
  constexpr double kMostTimesFaster = 100;
  if (!line.moves()) return;
  const double fastest = std::max(std::hypot(line.observer_velocity.l, line.observer_velocity.b),
                                  std::hypot(line.source_velocity.l, line.source_velocity.b));
  for (const double distance : {0.0, closest_approach(galaxy, line), line.distance}) {
    const double softened =
        std::hypot(galaxy.core_radius, radius_at(galaxy, line, distance, galaxy.q));
    const double lenses = galaxy.v0 * std::pow(galaxy.core_radius / softened, galaxy.beta / 2);
    if (fastest <= kMostTimesFaster * lenses) continue;
    throw BeyondQuadrature(
        "--observer-velocity and --source-velocity move the line of sight '{}' at {:.3g} km/s, "
        "through lenses as slow as {:.2g} km/s. Use at most {} times their speed.",
        line.name, fastest, lenses, kMostTimesFaster);
  }
}

}  // namespace

std::vector<HaloNumber> halo_numbers(const Galaxy& galaxy) {
  const HaloNumber core{"core_radius", &Galaxy::core_radius, {0, 1000, "kpc"}};
  const HaloNumber sun{"solar_radius", &Galaxy::solar_radius, {0.1, 100, "kpc"}};
  const HaloNumber density{"local_density", &Galaxy::local_density, {1e-8, 10, "Msun/pc^3"}};
  if (galaxy.kind == HaloKind::kNone) return {sun};
  if (galaxy.kind == HaloKind::kCoredIsothermal) return {core, sun, density};
  if (galaxy.kind == HaloKind::kNfw)
    return {{"scale_radius", &Galaxy::scale_radius, {0.1, 1000, "kpc"}}, sun, density};
  return {{"beta", &Galaxy::beta, {-0.5, 1}},
          {"q", &Galaxy::q, {0, 1}},
          core,
          {"v0", &Galaxy::v0, kHaloSpeeds},
          sun,
          {"disk", &Galaxy::disk_density, {0, 1000, "Msun/pc^2, or canonical, maximal or none"}},
          {"disk_scale_length", &Galaxy::disk_scale_length, {0.5, 100, "kpc"}}};
}

std::vector<std::pair<std::string_view, double>> reported_numbers(const Galaxy& galaxy) {
  std::vector<std::pair<std::string_view, double>> numbers;
  for (const HaloNumber& number : halo_numbers(galaxy))
    numbers.emplace_back(number.name, galaxy.*number.member);
  if (galaxy.has_halo())
    numbers.emplace_back("vcirc_sun", circular_speed(galaxy, galaxy.solar_radius));
  if (galaxy.is_power_law()) numbers.emplace_back("vcirc_50kpc", circular_speed(galaxy, 50));
  return numbers;
}

Galaxy make_galaxy(const HaloInputs& inputs) {
  Galaxy galaxy = inputs.galaxy;
  if (!galaxy.is_power_law()) {
    galaxy.v0 = inputs.vcirc.value_or(galaxy.v0);
    return galaxy;
  }
  check_power_law(galaxy);
  if (!inputs.vcirc) return galaxy;
  const double total = *inputs.vcirc;
  const double disk = disk_speed(galaxy, galaxy.solar_radius);
  if (total < std::hypot(disk, 0.1)) {
    throw InputError(
        "--vcirc {} leaves no room for a halo: the disk alone gives {:.5g} km/s at the Sun. Raise "
        "it, or choose a lighter --disk.",
        show(total), disk);
  }
  galaxy.v0 *= std::sqrt(total * total - disk * disk) / halo_speed(galaxy, galaxy.solar_radius);
  return galaxy;
}

void check_line(const Galaxy& galaxy, const Sightline& line) {
  if (!galaxy.has_halo()) return;
  Sightline whole = line;
  if (line.sources.are_spread()) whole.distance = line.sources.distances->farthest;
  check_clear_of_cusp(galaxy, whole);
  check_line_speed(galaxy, line);
}

void require_potential(const Galaxy& galaxy, std::string_view what) {
  if (galaxy.is_power_law()) return;
  throw InputError("--halo {} is {}, so it has no {}. Use a power-law halo.", galaxy.name,
                   galaxy.has_halo() ? "Maxwellian" : "no halo", what);
}

double rotation_curve(const Galaxy& galaxy, double radius) {
  return galaxy.is_power_law() ? circular_speed(galaxy, radius) : speed_from_mass(galaxy, radius);
}

std::span<const Galaxy> halo_presets() { return kPresets; }

// Freeman's thin exponential disk.
double disk_speed(const Galaxy& galaxy, double radius) {
  if (radius == 0 || galaxy.disk_density == 0) return 0;
  const double length = galaxy.disk_scale_length;
  const double central = galaxy.disk_density * 1e6 * std::exp(galaxy.solar_radius / length);
  const double y = radius / (2 * length);
  // Far out the Bessel functions overflow, and the disk acts as a point mass with a quadrupole.
  const double bessels = y > 300 ? (1 + 9 / (8 * y * y)) / (4 * y * y * y)
                                 : std::cyl_bessel_i(0, y) * std::cyl_bessel_k(0, y) -
                                       std::cyl_bessel_i(1, y) * std::cyl_bessel_k(1, y);
  return std::sqrt(4 * units::kPi * units::kGravity * central * length * y * y * bessels);
}

double halo_speed(const Galaxy& galaxy, double radius) {
  if (!galaxy.is_power_law()) return galaxy.v0;
  const double softened = std::hypot(galaxy.core_radius, radius);
  if (softened == 0) return galaxy.v0;
  return galaxy.v0 * std::pow(galaxy.core_radius / softened, galaxy.beta / 2) * radius / softened;
}

double circular_speed(const Galaxy& galaxy, double radius) {
  return std::hypot(halo_speed(galaxy, radius), disk_speed(galaxy, radius));
}

double speed_from_mass(const Galaxy& galaxy, double radius) {
  const double sun = galaxy.solar_radius;
  const double scale = 4 * units::kPi * units::kGravity * galaxy.local_density * 1e9;
  if (galaxy.kind == HaloKind::kNfw) {
    const double x = radius / galaxy.scale_radius;
    const double shape = x < 1e-4 ? x / 2 - 2 * x * x / 3 : std::log1p(x) / x - 1 / (1 + x);
    return std::sqrt(scale * sun * std::pow(sun + galaxy.scale_radius, 2) / galaxy.scale_radius *
                     shape);
  }
  const double core = galaxy.core_radius;
  const double x = radius / core;
  const double shape = core == 0 ? 1 : x < 1e-3 ? x * x / 3 : 1 - std::atan(x) / x;
  return std::sqrt(scale * (core * core + sun * sun) * shape);
}

}  // namespace machosim
