#include "host/catalog/columns.h"

#include <algorithm>
#include <utility>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

void add_log_columns(const Log& log, std::vector<Column>& columns) {
  for (const std::string& band : log.bands)
    columns.push_back(
        {band.empty() ? "magnitude" : "magnitude_" + band, "mag", "Magnitude of the source alone"});
  columns.insert(columns.end(),
                 {{"blend", "", "Share of the baseline flux that is the source's"},
                  {"u_0_signed", "", "Impact parameter, with its side"},
                  {"delta_chi2", "", "Expected gain in chi-square over a constant flux"},
                  {"run", "", "Most significant visits in a row", ColumnType::kInteger},
                  {"points_before", "", "Significant visits before the peak", ColumnType::kInteger},
                  {"points_after", "", "Significant visits from the peak on", ColumnType::kInteger},
                  {"draw", "", "Index of the event's random numbers", ColumnType::kInteger}});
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
  if (scene.model.has_survey()) {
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
  if (scene.model.observing) add_log_columns(*scene.model.observing->log, columns);
  return columns;
}

/// A name's letter case counts only where it tells two columns apart.
std::size_t place_of(const std::string& name, const std::vector<Column>& columns) {
  std::vector<std::string> names(columns.size());
  std::transform(columns.begin(), columns.end(), names.begin(), std::mem_fn(&Column::name));
  auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
    found = std::find_if(names.begin(), names.end(), [&](const std::string& own) {
      return lower_case(own) == lower_case(name);
    });
  if (found != names.end()) return found - names.begin();
  throw InputError("--columns '{}' is no column of this catalog.{} It has {}.", excerpt(name),
                   suggestion(name, names), join(names, ", "));
}

}  // namespace

EventColumns::EventColumns(const Scene& scene, const Options& options)
    : model_(scene.model), columns_(event_columns(scene)) {
  const auto wanted = options.text("columns");
  if (!wanted) return;
  const std::vector<Column> all = std::exchange(columns_, {});
  for (const std::string& name : split(*wanted, ',')) {
    const std::size_t place = place_of(name, all);
    if (std::count(picked_.begin(), picked_.end(), place) > 0)
      throw InputError("--columns names {} twice.", all[place].name);
    picked_.push_back(place);
    columns_.push_back(all[place]);
  }
  if (options.has("light-curves") && std::count(picked_.begin(), picked_.end(), 0) == 0)
    throw InputError("--light-curves needs event_id among --columns, to tell whose each curve is.");
}

void EventColumns::format_picked(const TableWriter& writer, std::span<const Cell> whole,
                                 std::string& rows) const {
  thread_local std::vector<Cell> row;  // so that no row costs an allocation
  row.clear();
  for (std::size_t place : picked_) {
    for (const Cell& cell : whole) {
      const Reals* const reals = std::get_if<Reals>(&cell);
      const std::size_t width = reals != nullptr ? reals->size() : 1;
      if (place < width) {
        row.push_back(reals != nullptr ? Cell((*reals)[place]) : cell);
        break;
      }
      place -= width;
    }
  }
  writer.format(row, rows);
}

void EventColumns::format(const TableWriter& writer, std::int64_t id, const LensingEvent& event,
                          const Sightline& line, std::string& rows) const {
  const Model& model = model_;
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
  std::array<Cell, 13> row{id, std::string_view(line.name), Reals(reals),
                           Reals(orbit).last(model.galaxy.is_power_law() ? 2 : 1)};
  std::size_t cells = 4;
  if (model.has_survey()) row.at(cells++) = e.detected;
  row.at(cells++) = e.population;
  if (model.disks) row.at(cells++) = Reals(disk);
  std::array photometry{0.0, e.u_0_signed, double{e.verdict.chi_square}};
  if (model.observing) {
    const Stars& stars = *model.observing->stars;
    photometry[0] = stars.blends[e.verdict.star];
    row.at(cells++) = Reals(stars.magnitudes).subspan(e.verdict.star * stars.bands, stars.bands);
    row.at(cells++) = Reals(photometry);
    for (const std::uint64_t count :
         std::array<std::uint64_t, 4>{e.verdict.run, e.verdict.before, e.verdict.after, e.index})
      row.at(cells++) = static_cast<std::int64_t>(count);
  }
  if (!picked_.empty()) return format_picked(writer, std::span(row).first(cells), rows);
  writer.format(std::span(row).first(cells), rows);
}

}  // namespace machosim
