#include "host/catalog/event.h"

#include <algorithm>
#include <cmath>

#include "host/model/magnification.h"
#include "host/model/units.h"

namespace machosim {
namespace {

/// The midpoint of one of 2^bits equal cells of (0, 1).
double fine_uniform(std::uint64_t value, int bits) {
  return (static_cast<double>(value) + 0.5) / static_cast<double>(std::uint64_t{1} << bits);
}

}  // namespace

EventBuilder::EventBuilder(const Model& model, const Lenses& lenses, const Sightline& line,
                           const Sampler& sampler, Season season)
    : model_(model),
      lenses_(lenses),
      place_(model, lenses, line, sampler),
      scales_(sampler.scales()),
      stream_(sampler.problem().stream),
      season_(season),
      frame_(line.direction),
      compass_(line.direction) {
  if (const Galaxy* const galaxy = lenses.power_law()) potential_.emplace(*galaxy);
  if (model.disks)
    thresholds_ =
        ThresholdCurve::shared(excess_magnification, model.threshold, model.disks->limb_darkening);
}

LensingEvent EventBuilder::operator()(const kernel::Event& drawn) const {
  const kernel::Candidate<float>& lens = drawn.lens;
  LensingEvent event{};
  event.mass = std::exp2(scales_.log2_mass + lens.log_mass);
  event.population = lenses_.name;
  const Placement placed = place_(drawn);
  const double x = placed.x;
  event.source_distance = placed.source_distance;
  event.lens_distance = x * placed.source_distance;
  for (std::size_t i = 0; i < 3; ++i) {
    event.position[i] = event.lens_distance * frame_.n[i];
    event.velocity[i] = placed.velocity_l * frame_.l[i] + placed.velocity_b * frame_.b[i] +
                        placed.velocity_n * frame_.n[i];
  }
  event.position[0] -= model_.galaxy.solar_radius;
  const Vector& at = event.position;
  event.angular_momentum = at[0] * event.velocity[1] - at[1] * event.velocity[0];
  event.energy = potential_ ? (*potential_)(std::sqrt(at[0] * at[0] + at[1] * at[1]), at[2]) -
                                  dot(event.velocity, event.velocity) / 2
                            : NAN;

  const SkyVector crossing = placed.crossing;
  event.v_perp = std::sqrt(crossing.l * crossing.l + crossing.b * crossing.b);
  const double radius = std::sqrt(units::kEinstein * event.mass * event.lens_distance * (1 - x));
  event.einstein_radius = radius * units::kKmPerKpc / units::kKmPerAu;
  event.einstein_angle = radius / event.lens_distance * units::kMasPerRadian;
  event.t_hat = 2 * radius / event.v_perp * units::kCrossingDays;

  const double motion_per_speed =
      units::kMasPerRadian / (event.lens_distance * units::kCrossingYears);
  event.proper_motion = event.v_perp * motion_per_speed;
  event.proper_motion_l = crossing.l * motion_per_speed;
  event.proper_motion_b = crossing.b * motion_per_speed;
  event.parallax =
      (1 - x) / event.einstein_radius;  // AU over R_E projected on the observer's plane
  const double per_speed = event.parallax / event.v_perp;
  event.parallax_north =
      per_speed * (crossing.l * compass_.north.l + crossing.b * compass_.north.b);
  event.parallax_east = per_speed * (crossing.l * compass_.east.l + crossing.b * compass_.east.b);

  event.threshold = model_.threshold;
  if (thresholds_) {
    const SourceDisks& disks = *model_.disks;
    event.source_radius =
        std::clamp(lens.radius * scales_.radius, disks.smallest(), disks.largest());
    // The kernel found that the lens is seen, which rounding must not undo.
    event.rho = std::min(x * event.source_radius * units::kSolarRadius / radius,
                         thresholds_->largest_radius() * (1 - 1e-8));
    event.threshold = thresholds_->at(event.rho);
  }
  add_light_curve(drawn.index, event);
  return event;
}

void EventBuilder::add_light_curve(std::uint64_t index, LensingEvent& event) const {
  const auto random = kernel::random_block(stream_, kernel::Purpose::kLightCurve, index);
  event.u_0 = event.threshold * fine_uniform(random.x, 32);
  event.peak_magnification =
      model_.disks ? 1 + excess_magnification(event.u_0, event.rho, model_.disks->limb_darkening)
                   : magnification(event.u_0);
  event.t_above =
      event.t_hat * std::sqrt((event.threshold - event.u_0) * (event.threshold + event.u_0));
  event.t_0 =
      season_.start + season_.years * units::kDaysPerYear *
                          fine_uniform(std::uint64_t{random.y} << 20U | random.z >> 12U, 52);
  if (!model_.efficiency) return;
  const std::array times{event.t_hat, event.threshold * event.t_hat, event.t_above};
  const double time = times.at(static_cast<std::size_t>(model_.efficiency->time));
  event.detected = fine_uniform(random.w, 32) < model_.efficiency->stated.at(std::log(time));
}

std::vector<Column> event_columns(const Scene& scene) {
  std::size_t longest_name = 0;
  for (const Sightline& line : scene.sightlines)
    longest_name = std::max(longest_name, ascii_text(line.name).size());
  std::vector<Column> columns{
      {"event_id", "", "Number of the event, from 0", ColumnType::kInteger},
      {"target", "", "Name of the line of sight", ColumnType::kText, longest_name},
      {"glon", "deg", "Galactic longitude"},
      {"glat", "deg", "Galactic latitude"},
      {"mass", "solMass", "Lens mass"},
      {"D_L", "kpc", "Lens distance"},
      {"D_S", "kpc", "Source distance"},
      {"x", "kpc", "Galactocentric position; the Sun is at negative x"},
      {"y", "kpc", "Galactocentric position, toward l = 90 deg"},
      {"z", "kpc", "Galactocentric position, toward the north Galactic pole"},
      {"vx", "km/s", "Galactocentric velocity along x"},
      {"vy", "km/s", "Galactocentric velocity along y"},
      {"vz", "km/s", "Galactocentric velocity along z"},
      {"v_perp", "km/s", "Speed across the moving line of sight"},
      {"t_hat", "d", "Einstein diameter crossing time, 2 t_E"},
      {"t_E", "d", "Einstein radius crossing time"},
      {"t_0", "d", "Julian date of the peak"},
      {"t_above", "d", "Time above the threshold"},
      {"u_0", "", "Impact parameter, in Einstein radii"},
      {"A_max", "",
       scene.model.disks ? "Peak magnification of the source's disk"
                         : "Peak magnification of a point source"},
      {"pi_E", "", "Microlens parallax"},
      {"pi_EN", "", "ICRS north part of the parallax, along mu_rel"},
      {"pi_EE", "", "ICRS east part of the parallax, along mu_rel"},
      {"R_E", "AU", "Einstein radius"},
      {"theta_E", "mas", "Angular Einstein radius"},
      {"mu_rel", "mas/yr", "Proper motion, lens minus source"},
      {"mu_rel_l", "mas/yr", "Part of mu_rel along l, with cos b"},
      {"mu_rel_b", "mas/yr", "Part of mu_rel along b"}};
  if (scene.model.galaxy.is_power_law()) {
    columns.push_back({"energy", "km2/s2", "Psi - Psi at the Sun - v^2/2"});
  }
  columns.push_back({"L_z", "kpc km/s", "Angular momentum, x vy - y vx"});
  if (scene.model.efficiency) {
    columns.push_back({"detected", "", "Whether the survey detects the event", ColumnType::kFlag});
  }
  columns.push_back({"population", "", "Name of the lens's population", ColumnType::kText});
  for (const Lenses& lenses : scene.model.parts())
    columns.back().width = std::max(columns.back().width, lenses.name.size());
  if (scene.model.disks) {
    columns.insert(columns.end(),
                   {{"R_S", "solRad", "Source radius"},
                    {"rho", "", "Source radius, over theta_E"},
                    {"u_T", "", "Largest impact parameter that reaches the threshold"}});
  }
  return columns;
}

void write_event(TableWriter& writer, std::int64_t id, const LensingEvent& event,
                 const Model& model, const Sightline& line) {
  const LensingEvent& e = event;
  const std::array reals{line.direction.glon,
                         line.direction.glat,
                         e.mass,
                         e.lens_distance,
                         e.source_distance,
                         e.position[0],
                         e.position[1],
                         e.position[2],
                         e.velocity[0],
                         e.velocity[1],
                         e.velocity[2],
                         e.v_perp,
                         e.t_hat,
                         e.t_hat / 2,
                         e.t_0,
                         e.t_above,
                         e.u_0,
                         e.peak_magnification,
                         e.parallax,
                         e.parallax_north,
                         e.parallax_east,
                         e.einstein_radius,
                         e.einstein_angle,
                         e.proper_motion,
                         e.proper_motion_l,
                         e.proper_motion_b};
  const std::array orbit{e.energy, e.angular_momentum};
  const std::array disk{e.source_radius, e.rho, e.threshold};
  std::array<Cell, 7> row{id, std::string_view(line.name), Reals(reals),
                          Reals(orbit).last(model.galaxy.is_power_law() ? 2 : 1)};
  std::size_t cells = 4;
  if (model.efficiency) row.at(cells++) = e.detected;
  row.at(cells++) = e.population;
  if (model.disks) row.at(cells++) = Reals(disk);
  writer.write(std::span(row).first(cells));
}

}  // namespace machosim
