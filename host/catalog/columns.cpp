#include "host/catalog/columns.h"

#include <algorithm>
#include <set>

#include "host/model/survey/statistics.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

using EventColumns = std::vector<EventColumn>;
using Lensing = LensingEvent;

/// `get` is given the rows and a row's number. What it returns sets the column's type.
template <class Get>
EventColumn of_row(Column column, Get get) {
  using Cells = BatchOf<std::invoke_result_t<Get, const EventRows&, std::size_t>>;
  column.type = static_cast<ColumnType>(CellBatch(Cells()).index());  // the two are in one order
  return {std::move(column), [get](const EventRows& rows, CellBatch& batch) {
            Cells& cells = std::holds_alternative<Cells>(batch) ? std::get<Cells>(batch)
                                                                : batch.emplace<Cells>();
            for (std::size_t i = 0; i < rows.events.size(); ++i) cells[i] = get(rows, i);
          }};
}

/// `get` is a member of an event, or a function of one.
template <class Get>
EventColumn of_event(Column column, Get get) {
  return of_row(std::move(column), [get](const EventRows& rows, std::size_t i) {
    return std::invoke(get, rows.events[i]);
  });
}

auto part_of(Vector Lensing::*vector, std::size_t axis) {
  return [=](const Lensing& event) { return (event.*vector)[axis]; };
}

EventColumns lens_columns(const Scene& scene) {
  std::size_t longest_name = 0;
  for (const Sightline& line : scene.sightlines)
    longest_name = std::max(longest_name, ascii_text(line.name).size());
  return {
      of_row({"event_id", "", "Number of the event, from 0"},
             [](const EventRows& rows, std::size_t i) {
               return rows.first_id + static_cast<std::int64_t>(i);
             }),
      of_row({"target", "", "Name of the line of sight", ColumnType::kText, longest_name},
             [](const EventRows& rows, std::size_t) { return std::string_view(rows.line.name); }),
      of_row({"glon", "deg", "Galactic longitude"},
             [](const EventRows& rows, std::size_t) { return rows.line.direction.glon; }),
      of_row({"glat", "deg", "Galactic latitude"},
             [](const EventRows& rows, std::size_t) { return rows.line.direction.glat; }),
      of_event({"mass", "solMass", "Lens mass"}, &Lensing::mass),
      of_event({"D_L", "kpc", "Lens distance"}, &Lensing::lens_distance),
      of_event({"D_S", "kpc", "Source distance"}, &Lensing::source_distance),
      of_event({"x", "kpc", "Galactocentric position; the Sun is at negative x"},
               part_of(&Lensing::position, 0)),
      of_event({"y", "kpc", "Galactocentric position, toward l = 90 deg"},
               part_of(&Lensing::position, 1)),
      of_event({"z", "kpc", "Galactocentric position, toward the north Galactic pole"},
               part_of(&Lensing::position, 2)),
      of_event({"vx", "km/s", "Galactocentric velocity along x"}, part_of(&Lensing::velocity, 0)),
      of_event({"vy", "km/s", "Galactocentric velocity along y"}, part_of(&Lensing::velocity, 1)),
      of_event({"vz", "km/s", "Galactocentric velocity along z"}, part_of(&Lensing::velocity, 2)),
      of_event({"v_perp", "km/s", "Speed across the moving line of sight"}, &Lensing::v_perp)};
}

void add_observables(const Scene& scene, EventColumns& columns) {
  const Model& model = scene.model;
  const bool are_finite =
      std::ranges::any_of(scene.sightlines, &Sources::are_finite, &Sightline::sources);
  const char* const peak = are_finite ? "Peak magnification of the source's disk"
                                      : "Peak magnification of a point source";
  columns.insert(
      columns.end(),
      {of_event({"t_hat", "d", "Einstein diameter crossing time, 2 t_E"}, &Lensing::t_hat),
       of_event({"t_E", "d", "Einstein radius crossing time"},
                [](const Lensing& event) { return event.t_hat / 2; }),
       of_event({"t_0", "d", "Julian date of the peak"}, &Lensing::t_0),
       of_event({"t_above", "d", "Time above the threshold"}, &Lensing::t_above),
       of_event({"u_0", "", "Impact parameter, in Einstein radii"}, &Lensing::u_0),
       of_event({"A_max", "", peak}, &Lensing::peak_magnification),
       of_event({"pi_E", "", "Microlens parallax"}, &Lensing::parallax),
       of_event({"pi_EN", "", "ICRS north part of the parallax, along mu_rel"},
                &Lensing::parallax_north),
       of_event({"pi_EE", "", "ICRS east part of the parallax, along mu_rel"},
                &Lensing::parallax_east),
       of_event({"R_E", "AU", "Einstein radius"}, &Lensing::einstein_radius),
       of_event({"theta_E", "mas", "Angular Einstein radius"}, &Lensing::einstein_angle),
       of_event({"mu_rel", "mas/yr", "Proper motion, lens minus source"}, &Lensing::proper_motion),
       of_event({"mu_rel_l", "mas/yr", "Part of mu_rel along l, with cos b"},
                &Lensing::proper_motion_l),
       of_event({"mu_rel_b", "mas/yr", "Part of mu_rel along b"}, &Lensing::proper_motion_b)});
  if (analytic::potential_of(model.parts()[0]))
    columns.push_back(
        of_event({"energy", "km2/s2", "Psi - Psi at the Sun - v^2/2"}, &Lensing::energy));
  columns.push_back(
      of_event({"L_z", "kpc km/s", "Angular momentum, x vy - y vx"}, &Lensing::angular_momentum));
  if (scene.any(&Survey::detects))
    columns.push_back(
        of_event({"detected", "", "Whether the survey detects the event"}, &Lensing::detected));
  columns.push_back(
      of_event({"population", "", "Name of the lens's population"}, &Lensing::population));
  for (const Lenses& lenses : model.parts())
    columns.back().column.width = std::max(columns.back().column.width, lenses.name.size());
  if (!are_finite) return;
  columns.insert(columns.end(),
                 {of_event({"R_S", "solRad", "Source radius"}, &Lensing::source_radius),
                  of_event({"rho", "", "Source radius, over theta_E"}, &Lensing::rho),
                  of_event({"u_T", "", "Largest impact parameter that reaches the threshold"},
                           &Lensing::threshold)});
}

/// Every format takes letters, digits and underscores in a column's name.
std::vector<std::string> magnitude_names(const std::vector<std::string>& bands) {
  std::vector<std::string> names;
  for (const std::string& band : bands) {
    std::string name = band.empty() ? "magnitude" : "magnitude_" + band.substr(0, 48);
    std::replace_if(
        name.begin(), name.end(), [](unsigned char c) { return c > 127 || std::isalnum(c) == 0; },
        '_');
    while (std::find(names.begin(), names.end(), name) != names.end())
      name += fmt::format("_{}", names.size() + 1);
    names.push_back(std::move(name));
  }
  return names;
}

/// A cell is empty where the event's line has no log, or its log no such band.
void add_log_columns(const Scene& scene, EventColumns& columns) {
  const std::vector<std::string> bands = bands_of(scene);
  const std::vector<std::string> names = magnitude_names(bands);
  for (std::size_t band = 0; band < bands.size(); ++band) {
    columns.push_back(of_row({names[band], "mag", "Magnitude of the source alone"},
                             [name = bands[band]](const EventRows& rows, std::size_t i) -> double {
                               if (!rows.line.survey.has_log()) return NAN;
                               const std::vector<std::string>& own =
                                   rows.line.survey.observing().log->bands;
                               const auto found = std::ranges::find(own, name);
                               return found == own.end()
                                          ? NAN
                                          : rows.line.sources.stars->magnitude(
                                                rows.events[i].judgement.star, found - own.begin());
                             }));
  }
  columns.push_back(
      of_row({"blend", "", "Share of the baseline flux that is the source's"},
             [](const EventRows& rows, std::size_t i) {
               return rows.line.survey.has_log()
                          ? rows.line.sources.stars->blends[rows.events[i].judgement.star]
                          : NAN;
             }));
  columns.push_back(
      of_event({"u_0_signed", "", "Impact parameter, with its side"}, &Lensing::u_0_signed));
  for (std::size_t index = 0; index < kStatisticRows.size(); ++index) {
    const StatisticRow& row = kStatisticRows.at(index);
    const Column column{std::string(row.name), std::string(row.unit), std::string(row.description)};
    const auto value = [index](const Lensing& event) {
      return double{std::span(event.judgement.statistics.of)[index]};
    };
    columns.push_back(row.is_count ? of_event(column,
                                              [value](const Lensing& event) {
                                                return static_cast<std::int64_t>(value(event));
                                              })
                                   : of_event(column, value));
  }
  columns.push_back(
      of_event({"draw", "", "Index of the event's random numbers"},
               [](const Lensing& event) { return static_cast<std::int64_t>(event.index); }));
}

/// A name's letter case counts only where it tells two columns apart.
std::size_t place_of(const std::string& name, const std::vector<EventColumn>& columns) {
  std::vector<std::string> names(columns.size());
  std::transform(columns.begin(), columns.end(), names.begin(),
                 [](const EventColumn& own) { return own.column.name; });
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

EventColumns event_columns(const Scene& scene, const Options& options) {
  EventColumns all = lens_columns(scene);
  add_observables(scene, all);
  if (scene.any(&Survey::has_log)) add_log_columns(scene, all);
  const auto wanted = options.text("columns");
  if (!wanted) return all;
  EventColumns picked;
  std::set<std::string> names;
  for (const std::string& name : split(*wanted, ',')) {
    const std::string& own = picked.emplace_back(all[place_of(name, all)]).column.name;
    if (!names.insert(own).second) throw InputError("--columns names {} twice.", own);
  }
  if (options.has("light-curves") && !names.contains("event_id"))
    throw InputError("--light-curves needs event_id among --columns, to tell whose each curve is.");
  return picked;
}

}  // namespace machosim
