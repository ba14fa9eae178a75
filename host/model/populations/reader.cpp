#include "host/model/populations/reader.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/model/populations/profile_table.h"
#include "host/model/sightline.h"
#include "host/model/units.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr Allowed kScales{1e-4, 1e4, "kpc"};
constexpr Allowed kMassDensities{1e-15, 1e9, "Msun/pc^3"};
constexpr Allowed kAngles{-360, 360, "degrees"};
constexpr Allowed kBulkSpeeds{-3000, 3000, "km/s"};

Vector mix(double a, const Vector& first, double b, const Vector& second) {
  return {a * first[0] + b * second[0], a * first[1] + b * second[1], a * first[2] + b * second[2]};
}

/// first, second ← first cos + second sin, second cos - first sin
void turn(Vector& first, Vector& second, double degrees) {
  const double cosine = std::cos(degrees * units::kRadiansPerDegree);
  const double sine = std::sin(degrees * units::kRadiansPerDegree);
  second = mix(cosine, second, -sine, std::exchange(first, mix(cosine, first, sine, second)));
}

class PopulationReader {
 public:
  PopulationReader(const Definition& definition, const Options& options, double solar_radius)
      : definition_(definition), options_(options), solar_radius_(solar_radius) {}

  Population read() {
    own_.name = definition_.name;
    own_.file = definition_.file;
    for (const auto& [key, value] : definition_.keys) own_.keys[key] = value.text;
    read_profile();
    read_place();
    read_density();
    read_motion();
    if (has("mass_function")) read_masses();
    return std::move(own_);
  }

 private:
  [[nodiscard]] bool has(const std::string& key) const { return definition_.keys.contains(key); }

  /// What a message about a key starts with.
  [[nodiscard]] std::string label(const std::string& key) const {
    return fmt::format("{}: {}'s {}", definition_.keys.at(key).origin, definition_.name, key);
  }

  [[nodiscard]] const std::string& text(const std::string& key, std::string_view allowed) const {
    if (has(key)) return definition_.keys.at(key).text;
    throw InputError("{}: {} needs the key '{}': {}.", definition_.origin, definition_.name, key,
                     allowed);
  }

  [[nodiscard]] double number(const std::string& key, Allowed allowed,
                              std::optional<double> usual = std::nullopt) const {
    if (usual && !has(key)) return *usual;
    const std::string& given = text(key, allowed.text());
    return checked_number(label(key), given, allowed);
  }

  [[nodiscard]] std::vector<double> numbers(const std::string& key, std::string_view form,
                                            std::initializer_list<Allowed> allowed) const {
    const std::vector<std::string> parts = split(text(key, form), ',');
    if (parts.size() != allowed.size()) throw InputError("{} must be {}.", label(key), form);
    std::vector<double> values;
    for (const Allowed& range : allowed)
      values.push_back(checked_number(label(key), parts[values.size()], range));
    return values;
  }

  void forbid(std::initializer_list<std::string> keys, std::string_view reason) const {
    for (const std::string& key : keys) {
      if (has(key)) throw InputError("{} does not apply {}.", label(key), reason);
    }
  }

  /// A file is looked for beside the population's own first.
  [[nodiscard]] std::string locate(const std::string& key, const std::string& file) const {
    const std::string beside = std::filesystem::path(definition_.file).parent_path() / file;
    const bool is_set = definition_.keys.at(key).origin.starts_with("--set");
    return !is_set && !options_.files().peek(beside, 1).empty() ? beside : file;
  }

  void read_profile() {
    std::vector<std::string> names;
    for (const Profile& profile : profiles()) names.emplace_back(profile.name);
    const std::string name = lower_case(text("profile", "one of " + join(names, ", ")));
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
      throw InputError("{} '{}' is not known. Use one of {}.", label("profile"), excerpt(name),
                       join(names, ", "));
    const Profile& profile = profiles()[found - names.begin()];
    own_.profile = &profile;
    const std::string reason = "to the profile " + name;
    for (const Profile& other : profiles()) {
      if (other.own_key != profile.own_key) forbid({std::string(other.own_key)}, reason);
    }
    Shape& shape = own_.shape;
    if (profile.own_key == "file") {
      forbid({"scale_radius", "density"}, reason);
      const std::string& file = text("file", "a table of radius and density");
      shape = read_profile_table(options_.files(), locate("file", file));
    } else {
      shape.scale_radius = number("scale_radius", kScales);
    }
    if (profile.own_key == "scale_height") shape.scale_height = number("scale_height", kScales);
    if (profile.own_key == "index") shape.index = number("index", {0.05, 10});
    if (profile.own_key == "slopes")
      std::copy_n(
          numbers("slopes", "[alpha, beta, gamma]", {{0.05, 10}, {0, 20}, {-5, 2.9}}).begin(), 3,
          shape.slopes.begin());
    if (profile.is_disk) forbid({"axis_ratios", "boxiness"}, reason);
    if (has("axis_ratios")) {
      const std::vector<double> ratios =
          numbers("axis_ratios", "[p, q]", {{0.01, 100}, {0.01, 100}});
      own_.p = ratios[0];
      own_.q = ratios[1];
    }
    own_.boxiness = number("boxiness", {1, 20}, 2);
  }

  [[nodiscard]] Sightline read_centre() const {
    constexpr std::string_view kForm =
        "a target's name, {glon, glat, distance} or {ra, dec, distance}";
    const std::string& given = text("centre", kForm);
    Options place;
    for (const std::string& part : split(given, ',')) {
      const std::vector<std::string> sides = split(part, '=');
      place.set(sides.size() == 1 ? "target" : sides[0], sides.back());
    }
    const bool is_whole = place.has("target")
                              ? place.values().size() == 1 && split(given, ',').size() == 1 &&
                                    lower_case(given) != "all"
                              : place.values().size() == 3 && place.has("distance") &&
                                    (place.has("glon") || place.has("ra"));
    if (!is_whole) throw InputError("{} must be {}.", label("centre"), kForm);
    try {
      return read_sightlines(place, std::nullopt)[0];
    } catch (const InputError& error) {
      throw InputError("{}: {}", label("centre"), replace_all(error.what(), "--", ""));
    }
  }

  void read_place() {
    std::array<Vector, 3>& axes = own_.axes;
    if (has("centre")) {
      const Sightline centre = read_centre();
      const SkyFrame frame(centre.direction);
      const Compass compass(centre.direction);
      own_.centre = mix(centre.distance, frame.n, -solar_radius_, {1, 0, 0});
      // Face on, with x to the north, y is west and z points along the line of sight.
      axes = {mix(compass.north.l, frame.l, compass.north.b, frame.b),
              mix(-compass.east.l, frame.l, -compass.east.b, frame.b), frame.n};
      turn(axes[0], axes[1], -number("position_angle", kAngles, 0));
      turn(axes[1], axes[2], -number("inclination", {-180, 180, "degrees"}, 0));
    } else {
      forbid({"position_angle", "inclination"}, "without a centre. Use yaw and tilt");
    }
    turn(axes[0], axes[1], -number("yaw", kAngles, 0));
    turn(axes[0], axes[2], number("tilt", kAngles, 0));
  }

  void read_density() {
    constexpr double kPerCubicKpc = 1e9;
    const int given = int{has("density")} + int{has("local_density")} + int{has("total_mass")};
    if (given > 1 || (given == 0 && !own_.shape.log_density)) {
      throw InputError("{}: {} needs just one of the keys density, local_density and total_mass.",
                       definition_.origin, definition_.name);
    }
    own_.central_density = kPerCubicKpc * number("density", kMassDensities, 1);
    if (has("local_density")) {
      const Vector sun = own_.own_direction(mix(-solar_radius_, {1, 0, 0}, -1, own_.centre));
      own_.central_density *=
          kPerCubicKpc * number("local_density", kMassDensities) / own_.density(sun);
      if (!(own_.central_density < 1e40))
        throw InputError(
            "{} cannot be used, since the population does not reach the Sun. Give density or "
            "total_mass.",
            label("local_density"));
    }
    if (has("total_mass")) {
      const double volume = own_.profile->volume(own_.shape) * own_.volume_factor();
      if (!std::isfinite(volume))
        throw InputError("{} diverges for this profile. Give density or local_density.",
                         label("total_mass"));
      own_.central_density = number("total_mass", {1e-3, 1e16, "solar masses"}) / volume;
    }
  }

  void read_motion() {
    if (has("velocity"))
      std::copy_n(
          numbers("velocity", "[vx, vy, vz]", {kBulkSpeeds, kBulkSpeeds, kBulkSpeeds}).begin(), 3,
          own_.velocity.begin());
    own_.rotation = number("rotation", kBulkSpeeds, 0);
    own_.rotation_radius = number("rotation_radius", {0, 1e4, "kpc"}, 0);
    if (!has("rotation")) forbid({"rotation_radius"}, "without a rotation");
    if (own_.shape.log_dispersion) return forbid({"dispersion"}, "beside the table's own column");
    const std::string& given =
        text("dispersion", R"(km/s, or [sigma_R, sigma_phi, sigma_z], or "circular")");
    if (lower_case(given) == "circular") {
      if (own_.profile->is_disk)
        throw InputError("{} cannot be circular for a disk. Give km/s.", label("dispersion"));
      own_.enclosed.emplace(*own_.profile, own_.shape);
    } else if (given.find(',') == std::string::npos) {
      own_.dispersion.fill(number("dispersion", kDispersions));
    } else {
      std::copy_n(numbers("dispersion", "[sigma_R, sigma_phi, sigma_z]",
                          {kDispersions, kDispersions, kDispersions})
                      .begin(),
                  3, own_.dispersion.begin());
    }
  }

  void read_masses() {
    std::string given = text("mass_function", "");
    if (parse_number(given)) {
      own_.masses = SingleMass{number("mass_function", kMasses)};
      return;
    }
    if (given.starts_with("file:")) given = "file:" + locate("mass_function", given.substr(5));
    try {
      own_.masses = parse_mass_function(given, options_.files());
    } catch (const InputError& error) {
      throw InputError("{}: {}", label("mass_function"),
                       replace_all(error.what(), "--mass-function", "mass_function"));
    }
  }

  const Definition& definition_;
  const Options& options_;
  double solar_radius_;
  Population own_;
};

}  // namespace

Populations read_populations(const Options& options, const std::string& option,
                             double solar_radius) {
  Populations populations;
  for (const Definition& definition : read_definitions(options, option))
    populations.push_back(
        std::make_shared<Population>(PopulationReader(definition, options, solar_radius).read()));
  return populations;
}

}  // namespace machosim
