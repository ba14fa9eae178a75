#include "host/model/model.h"

#include <algorithm>
#include <cmath>

#include "host/model/efficiency.h"
#include "host/model/time_axis.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

double read_threshold(const Options& options) {
  options.exclusive({"threshold", "min-magnification"});
  if (const auto peak = options.number("min-magnification", {1.000001, 1e6})) {
    // A(u) inverted, in a form that keeps its digits at large A.
    const double root = std::sqrt((*peak - 1) * (*peak + 1));
    return std::sqrt(2 / (root * (*peak + root)));
  }
  return options.number("threshold", {1e-6, 1000}).value_or(1);
}

BinRequest read_bins(const Options& options) {
  const BinRequest bins{options.number("that-min", kDurations),
                        options.number("that-max", kDurations),
                        options.count("bins", {1, 10000}).value_or(100)};
  if (!bins.low || !bins.high) return bins;
  if (*bins.low >= *bins.high) {
    throw InputError("--that-min {} must lie below --that-max {}.", show(*bins.low),
                     show(*bins.high));
  }
  if (std::log(*bins.high / *bins.low) < 1e-5 * static_cast<double>(bins.count)) {
    throw InputError(
        "--bins {} between --that-min {} and --that-max {} are too narrow to resolve. Make each at "
        "least 0.001% wide.",
        bins.count, show(*bins.low), show(*bins.high));
  }
  return bins;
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
    throw InputError(
        "--observer-velocity and --source-velocity move the line of sight '{}' at {:.3g} km/s, "
        "through lenses as slow as {:.2g} km/s. Use at most {} times their speed.",
        line.name, fastest, lenses, kMostTimesFaster);
  }
}

}  // namespace

void check_line(const Galaxy& galaxy, const Sightline& line) {
  check_clear_of_cusp(galaxy, line);
  check_line_speed(galaxy, line);
}

Scene read_scene(const Options& options, std::optional<std::size_t> only) {
  Scene scene{{.galaxy = read_galaxy(options),
               .halo_fraction = options.number("halo-fraction", {1e-15, 1}).value_or(1),
               .masses = read_mass_function(options),
               .threshold = read_threshold(options),
               .efficiency = read_efficiency(options),
               .bins = read_bins(options)},
              read_sightlines(options, only)};
  options.needs("exposure", "efficiency");
  for (const Sightline& line : scene.sightlines) check_line(scene.model.galaxy, line);
  return scene;
}

void require_exposure(const Scene& scene) {
  if (scene.model.efficiency && !scene.sightlines[0].exposure) {
    throw InputError("--efficiency needs --exposure too, or an exposure column in --fields.");
  }
}

std::vector<std::string> table_notes(const InputFiles& files) {
  std::vector<std::string> notes;
  for (const Reading& reading : files.readings())
    notes.insert(notes.end(), reading.notes.begin(), reading.notes.end());
  return notes;
}

std::vector<std::string> caveats(const Scene& scene, const Options& options) {
  std::vector<std::string> notes = table_notes(options.files());
  if ((options.has("disk") || options.has("disk-scale-length")) && !options.has("vcirc")) {
    notes.emplace_back(
        "without --vcirc, the disk changes only the reported circular speeds. It does not lens.");
  }
  for (const Sightline& line : scene.sightlines) {
    if (line.name != "m31" && line.name != "bulge") continue;
    notes.push_back(
        fmt::format("toward {}, {} dominate. Only the Milky Way's halo is counted here.", line.name,
                    line.name == "m31" ? "M31's own lenses" : "bulge and disk stars"));
  }
  if (scene.model.efficiency && std::abs(scene.model.threshold - 1) > 0.01) {
    notes.push_back(fmt::format(
        "the threshold is {:.4g}, but published efficiencies usually mean --threshold 1.",
        scene.model.threshold));
  }
  return notes;
}

double magnification(double u) { return (u * u + 2) / (u * std::sqrt(u * u + 4)); }

}  // namespace machosim
