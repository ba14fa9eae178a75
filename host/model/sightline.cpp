#include "host/model/sightline.h"

#include <algorithm>
#include <cmath>

#include "host/model/fields.h"
#include "host/model/units.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr Vector kSolarVelocity{12.9, 245.6, 7.78};
constexpr Allowed kVelocities{-3000, 3000, "km/s"};

std::vector<Sightline> read_targets(const std::string& list) {
  const std::span<const Sightline> known = named_targets();
  if (lower_case(trim(list)) == "all") return {known.begin(), known.end()};
  std::vector<Sightline> chosen;
  for (const std::string& word : split(list, ',')) {
    const auto is_named = [name = lower_case(word)](const Sightline& line) {
      return line.name == name;
    };
    const auto found = std::find_if(known.begin(), known.end(), is_named);
    if (found == known.end()) {
      throw InputError("--target '{}' is not known. Use lmc, smc, m31, bulge or all.",
                       excerpt(word));
    }
    if (std::any_of(chosen.begin(), chosen.end(), is_named)) {
      throw InputError("--target names {} twice. Give each once.", found->name);
    }
    chosen.push_back(*found);
  }
  return chosen;
}

double read_angle(const Options& options, const std::string& name, Allowed allowed) {
  const std::string text = options.text(name).value_or("");
  const auto degrees = parse_sexagesimal(text, name == "ra");
  if (degrees && !allowed.holds(*degrees)) {
    throw InputError("--{} {} is out of range. Use {}.", name, excerpt(text), allowed.text());
  }
  return degrees ? *degrees : checked_number("--" + name, text, allowed);
}

using Sightlines = std::vector<Sightline>;

SkyVector read_source_velocity(const Options& options, const Sightline& line) {
  if (const auto velocity = options.numbers("source-velocity", "VL,VB", kVelocities)) {
    return {(*velocity)[0], (*velocity)[1]};
  }
  const auto motion = options.numbers("proper-motion", "PMRA,PMDEC", {-1e5, 1e5, "mas/yr"});
  if (!motion && !line.proper_motion) return {};
  const ProperMotion observed =
      motion ? ProperMotion{(*motion)[0], (*motion)[1]} : *line.proper_motion;
  const Compass compass(line.direction);
  const double speed_per_motion = line.distance / units::kMasPerRadian * units::kCrossingYears;
  const double east = observed.east * speed_per_motion;
  const double north = observed.north * speed_per_motion;
  if (std::hypot(east, north) > kVelocities.high) {
    throw InputError(
        "{} {},{} is {:.0f} km/s at {} kpc. Use mas/yr, for at most {} km/s.",
        motion ? "--proper-motion" : fmt::format("in --fields, {}'s proper motion", line.name),
        observed.east, observed.north, std::hypot(east, north), line.distance, kVelocities.high);
  }
  return {line.observer_velocity.l + east * compass.east.l + north * compass.north.l,
          line.observer_velocity.b + east * compass.east.b + north * compass.north.b};
}

Vector read_observer_velocity(const Options& options, bool is_solar) {
  const auto given = options.text("observer-velocity");
  if (!given) return options.has("proper-motion") || is_solar ? kSolarVelocity : Vector{};
  if (lower_case(trim(*given)) == "solar") return kSolarVelocity;
  const std::vector<double> parts = *options.numbers("observer-velocity", "VX,VY,VZ", kVelocities);
  return {parts[0], parts[1], parts[2]};
}

}  // namespace

std::span<const Sightline> named_targets() {
  static const std::vector<Sightline> targets{{"lmc", {280.5, -32.9}, 50},
                                              {"smc", {302.8, -44.3}, 60},
                                              {"m31", {121.2, -21.6}, 770},
                                              {"bulge", {1.0, -3.9}, 8}};
  return targets;
}

Galactic normalised(Galactic direction) {
  constexpr double kSteps = 1e11;  // for each degree; coarser than the rounding in a few turns
  const double steps = std::fmod(std::round(direction.glon * kSteps), 360 * kSteps);
  return {(steps < 0 ? steps + 360 * kSteps : steps + 0.0) / kSteps, direction.glat};
}

std::shared_ptr<const Sightlines> read_directions(const Options& options, LineDefaults defaults) {
  const bool has_distances = defaults.has_distances;
  options.exclusive({"target", "fields", "glon", "ra"});
  options.exclusive({"target", "fields", "glat", "dec"});
  for (const auto& [longitude, latitude] : {std::pair{"glon", "glat"}, {"ra", "dec"}}) {
    options.needs(longitude, latitude);
    options.needs(latitude, longitude);
    if (has_distances) options.needs(longitude, "distance");
  }
  const auto distance = options.number("distance", kDistances);
  if (const auto file = options.text("fields")) {
    return options.files().parsed(fmt::format("fields {} {} {} {}", has_distances,
                                              defaults.has_stars, distance.value_or(0), *file),
                                  [&] {
                                    return std::make_shared<Sightlines>(
                                        read_fields(options.files(), *file, distance, defaults));
                                  });
  }
  if (!options.has("glon") && !options.has("ra")) {
    auto targets =
        std::make_shared<Sightlines>(read_targets(options.text("target").value_or("lmc")));
    for (Sightline& target : *targets) target.distance = distance.value_or(target.distance);
    return targets;
  }
  const Galactic direction =
      options.has("glon")
          ? Galactic{*options.number("glon", kLongitudes), *options.number("glat", kLatitudes)}
          : from_icrs(read_angle(options, "ra", kRightAscensions),
                      read_angle(options, "dec", kLatitudes));
  return std::make_shared<Sightlines>(
      1, Sightline{"custom", normalised(direction), distance.value_or(0)});
}

std::vector<Sightline> read_sightlines(const Options& options, std::optional<std::size_t> only,
                                       LineDefaults defaults) {
  const auto all = read_directions(options, defaults);
  Sightlines lines = only ? Sightlines{all->at(*only)} : *all;
  options.exclusive({"source-velocity", "proper-motion"});
  if (all->size() > 1)
    options.forbid({"source-velocity"}, "to several lines of sight, as --proper-motion does");
  if (lines[0].proper_motion)
    options.forbid({"source-velocity", "proper-motion"}, "beside the pmra and pmdec of --fields");
  const Vector observer =
      read_observer_velocity(options, defaults.is_solar || lines[0].proper_motion);
  const auto exposure = options.number("exposure", kExposures);
  for (Sightline& line : lines) {
    const SkyFrame frame(line.direction);
    line.observer = observer;
    line.observer_velocity = {dot(observer, frame.l), dot(observer, frame.b)};
    line.source_velocity = read_source_velocity(options, line);
    if (exposure && line.exposure) {
      throw InputError("--exposure contradicts the exposure column of --fields. Give one of them.");
    }
    if (exposure) line.exposure = exposure;
  }
  return lines;
}

}  // namespace machosim
