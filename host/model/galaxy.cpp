#include "host/model/galaxy.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/model/units.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr double kCanonicalDisk = 50;
constexpr double kMaximalDisk = 100;
constexpr Allowed kSpeeds{1, 1e4, "km/s"};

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

Galaxy read_preset(const Options& options) {
  std::vector<std::string> names(kPresets.size());
  std::transform(kPresets.begin(), kPresets.end(), names.begin(),
                 [](const Galaxy& preset) { return preset.name; });
  names.emplace_back("none");
  const std::string name = options.choice("halo", names).value_or(names[0]);
  if (name == "none") return {.name = "none", .kind = HaloKind::kNone, .disk_density = 0};
  return kPresets.at(
      static_cast<std::size_t>(std::find(names.begin(), names.end(), name) - names.begin()));
}

void read_disk(const Options& options, Galaxy& galaxy) {
  const std::string disk = lower_case(options.text("disk").value_or("preset"));
  constexpr Allowed kDensities{0, 1000, "Msun/pc^2, or canonical, maximal or none"};
  if (disk == "canonical") {
    galaxy.disk_density = kCanonicalDisk;
  } else if (disk == "maximal") {
    galaxy.disk_density = kMaximalDisk;
  } else if (disk == "none") {
    galaxy.disk_density = 0;
  } else if (const auto density = options.number("disk", kDensities)) {
    galaxy.disk_density = *density;
  }
  galaxy.disk_scale_length =
      options.number("disk-scale-length", {0.5, 100, "kpc"}).value_or(galaxy.disk_scale_length);
}

void read_power_law(const Options& options, Galaxy& galaxy) {
  options.exclusive({"v0", "vcirc"});
  galaxy.beta = options.number("beta", {-0.5, 1}).value_or(galaxy.beta);
  const double flattest = flattest_q(galaxy.beta);
  const double flattest_shown = std::ceil(flattest * 1000) / 1000;
  const double q = parse_number(options.text("q").value_or(show(galaxy.q))).value_or(1);
  if (q > 0 && q < flattest * (1 - 1e-12)) {
    throw InputError(
        "--q {} is too flat for --beta {}: the distribution function would be negative. Use {} to "
        "1.",
        show(q), show(galaxy.beta), flattest_shown);
  }
  if (q <= 0 || q > 1)
    throw InputError("--q {} is out of range. Use {} to 1.", show(q), flattest_shown);
  galaxy.q = options.number("q", {0, 1}).value_or(galaxy.q);

  if (galaxy.core_radius < 1e-6 && galaxy.beta != 0) {
    throw InputError(
        "--core-radius {} needs --beta 0, the singular isothermal halo. With --beta {}, use 1e-6 "
        "to 1000 kpc.",
        show(galaxy.core_radius), show(galaxy.beta));
  }
  read_disk(options, galaxy);
  galaxy.v0 = options.number("v0", kSpeeds).value_or(galaxy.v0);
  if (const auto total = options.number("vcirc", kSpeeds)) {
    const double disk = disk_speed(galaxy, galaxy.solar_radius);
    if (*total < std::hypot(disk, 0.1)) {
      throw InputError(
          "--vcirc {} leaves no room for a halo: the disk alone gives {:.5g} km/s at the Sun. "
          "Raise it, or choose a lighter --disk.",
          show(*total), disk);
    }
    galaxy.v0 *= std::sqrt(*total * *total - disk * disk) / halo_speed(galaxy, galaxy.solar_radius);
  }
}

void read_maxwellian(const Options& options, Galaxy& galaxy) {
  galaxy.v0 = options.number("vcirc", kSpeeds).value_or(galaxy.v0);
  galaxy.local_density =
      options.number("local-density", {1e-8, 10, "Msun/pc^3"}).value_or(galaxy.local_density);
  galaxy.scale_radius =
      options.number("scale-radius", {0.1, 1000, "kpc"}).value_or(galaxy.scale_radius);
}

}  // namespace

std::span<const Galaxy> halo_presets() { return kPresets; }

Galaxy read_galaxy(const Options& options) {
  Galaxy galaxy = read_preset(options);
  const std::string reason = "to --halo " + std::string(galaxy.name);
  if (!galaxy.has_halo()) options.forbid({"core-radius", "vcirc", "local-density"}, reason);
  options.forbid({galaxy.kind == HaloKind::kNfw ? "core-radius" : "scale-radius"}, reason);
  galaxy.core_radius = options.number("core-radius", {0, 1000, "kpc"}).value_or(galaxy.core_radius);
  galaxy.solar_radius =
      options.number("solar-radius", {0.1, 100, "kpc"}).value_or(galaxy.solar_radius);
  if (galaxy.is_power_law()) {
    options.forbid({"local-density"}, reason);
    read_power_law(options, galaxy);
  } else {
    options.forbid({"beta", "q", "v0", "disk", "disk-scale-length"}, reason);
    read_maxwellian(options, galaxy);
  }
  return galaxy;
}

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
