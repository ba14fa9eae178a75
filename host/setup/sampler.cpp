#include "host/setup/sampler.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "host/model/units.h"
#include "host/setup/distance_warp.h"
#include "host/setup/halo_setup.h"
#include "host/setup/mass_setup.h"
#include "host/setup/random_setup.h"
#include "host/setup/table_bounds.h"
#include "host/setup/weight_bounds.h"

namespace machosim {
namespace {

using std::numbers::ln2;

kernel::Kinematics line_motion(const Sightline& line, const HaloSetup& setup) {
  const SkyVector start = line.observer_velocity;
  const double per_length = setup.length / (line.distance * setup.speed);
  return {.sky_scale = 0,
          .radial_scale = 0,
          .observer_l = static_cast<float>(start.l / setup.speed),
          .observer_b = static_cast<float>(start.b / setup.speed),
          .drift_l = static_cast<float>((line.source_velocity.l - start.l) * per_length),
          .drift_b = static_cast<float>((line.source_velocity.b - start.b) * per_length),
          .moving = line.moves()};
}

/// Fits the proposals to the terms' shares of the rate. That changes the variance, never the mean.
void tune_proposals(kernel::LensModel& model) {
  const double beta = model.halo.beta;
  double total = 0;
  double speed_square = 0;
  double log_duration = 0;
  std::vector<double> rate;
  std::vector<double> depth;
  for (const PathCell& cell : bound_path(model)) {
    const double flux = cell.column * std::sqrt(cell.einstein_square) * cell.speed_unit;
    const double term_a = cell.term_a * cell.radius_square;
    const double density = term_a + cell.term_b + model.halo.envelope;
    const double weight = flux * density;
    rate.push_back(weight * std::hypot(1.0, cell.line_speed / cell.speed_unit));
    depth.push_back(cell.column * cell.einstein_square * density);
    total += weight;
    // The mean ν⊥² among each term's events.
    speed_square += flux * ((2.3 * term_a + 1.5 * cell.term_b) / (4 + 2.5 * beta) +
                            1.5 * model.halo.envelope / (2 + 2.5 * beta));
    log_duration += weight * std::log2(cell.einstein_square / (cell.speed_unit * cell.speed_unit));
  }
  kernel::Path& path = model.path;
  std::tie(path.warp_1, path.warp_2, path.warp_3, path.warp_4) =
      std::tuple_cat(fit_warp(rate, depth));
  model.kinematics.sky_scale = static_cast<float>((0.7 + 0.15 * beta) * speed_square / total);
  model.kinematics.radial_scale = 1.4F * std::sqrt(model.kinematics.sky_scale);
  model.duration_scale = static_cast<float>(std::exp2(-std::round(log_duration / total)));
}

/// The kernels' log_duration is 2 (ln t̂ - log_unit) / ln 2.
kernel::DurationGrid make_grid(double log_low, double log_high, std::size_t cells,
                               double log_unit) {
  const double per_log = static_cast<double>(cells) / (log_high - log_low);
  return {static_cast<float>(per_log * ln2 / 2),
          static_cast<float>(1 + per_log * (log_unit - log_low)), static_cast<float>(cells + 1)};
}

}  // namespace

Sampler::Sampler(const Model& model, const Lenses& lenses, const Sightline& line,
                 std::vector<double> edges, std::uint64_t seed, Sequence sequence)
    : edges_(std::move(edges)) {
  MassSetup masses = prepare_masses(lenses.masses);
  aliases_ = std::move(masses.aliases);
  kernel::LensModel& lens = problem_.model;
  lens.masses = masses.masses;
  lens.masses.aliases = aliases_.empty() ? nullptr : aliases_.data();
  const auto* const population = std::get_if<1>(&lenses.kind);
  const Units unit = population != nullptr
                         ? prepare_population(model, **population, lenses.fraction, line)
                         : prepare_halo_lenses(model, lenses.fraction, line);
  lens.lenses = lenses_.view();
  lens.sources = sources_.table.view();
  lens.rate_scale = static_cast<float>(kernel::kWeightLimit / unit.bounds.rate);
  lens.depth_scale = static_cast<float>(kernel::kWeightLimit / unit.bounds.depth);
  lens.event_scale = static_cast<float>(1 / unit.bounds.event);

  // The area that a lens sweeps in a year.
  const double swept = 2 * model.threshold * unit.einstein * unit.speed / units::kCrossingYears;
  scales_ = {.length = unit.length,
             .speed = unit.speed,
             .log2_mass = masses.log2_unit,
             .depth = unit.surface * units::kPi * std::pow(model.threshold * unit.einstein, 2) /
                      lens.depth_scale,
             .rate = unit.surface * swept * masses.eta / lens.rate_scale,
             .detected = 0,
             .event_rate = unit.surface * swept * masses.eta / lens.event_scale};
  if (kernel::uses_tables(lens)) {
    scales_.table_error = 3e-7;
    scales_.table_bin_error = 3e-5;
    scales_.quadrature_error = model.sources ? 1e-4 : 1e-6;
    scales_.quadrature_bin_error =
        model.sources && population == nullptr ? 1e-3 : scales_.quadrature_error;
  }

  const double log_duration_unit =
      std::log(2 * unit.einstein / unit.speed * units::kCrossingDays) +
      (masses.log2_unit * ln2 - std::log(double{lens.duration_scale})) / 2;
  lens.histogram = make_grid(std::log(edges_.front()), std::log(edges_.back()), edges_.size() - 1,
                             log_duration_unit);
  if (model.efficiency) prepare_survey(*model.efficiency, log_duration_unit);

  Sightline place = line;
  if (model.sources) place.distance = 0;  // it is only their mean
  problem_.stream = stream_of(stream_of(place, seed), population != nullptr ? lenses.name : "");
  if (sequence == Sequence::kSobol) sobol_ = make_sobol_table(problem_.stream);
  problem_.sobol = sobol_.get();
}

Sampler::Units Sampler::prepare_halo_lenses(const Model& model, double fraction,
                                            const Sightline& line) {
  Sightline whole = line;
  std::vector<TableCell> cells;
  if (model.sources) {
    cells = source_cells_for_halo(model, line);
    for (const TableCell& cell : cells) whole.distance = std::max(whole.distance, cell.high);
    whole.source_velocity = line.observer_velocity;
  }
  const HaloSetup halo = prepare_halo(model.galaxy, whole);
  kernel::LensModel& lens = problem_.model;
  lens.path = halo.path;
  lens.halo = halo.halo;
  lens.kinematics = line_motion(whole, halo);
  tune_proposals(lens);
  const double einstein = halo.length * std::sqrt(units::kEinstein / whole.distance);
  const double surface = fraction * halo.density * halo.length * ln2 * lens.path.octaves;
  if (!model.sources) return {halo.length, halo.speed, einstein, surface, bound_weights(lens)};

  // No lens has a larger R_E than for the farthest source, and no line moves faster than this one.
  sources_ = prepare_sources(model, line, std::move(cells), halo.length, halo.speed);
  kernel::LensModel fastest = lens;
  fastest.kinematics.observer_l =
      static_cast<float>(std::hypot(lens.kinematics.observer_l, lens.kinematics.observer_b) +
                         fastest_speed(sources_.table));
  fastest.kinematics.observer_b = 0;
  const WeightBounds bounds = bound_weights(fastest);
  const double far = whole.distance / halo.length;  // here einstein_square is over the distance
  const double event = bounds.event * heaviest_weight(sources_.table) / std::sqrt(far);
  lens.duration_scale *= static_cast<float>(std::exp2(std::round(std::log2(far))));
  return {halo.length,
          halo.speed,
          std::sqrt(units::kEinstein * halo.length),
          surface * sources_.unit,
          {event, bounds.depth * heaviest_weight(sources_.table) / far, event}};
}

Sampler::Units Sampler::prepare_population(const Model& model, const Population& population,
                                           double fraction, const Sightline& line) {
  GaussianSetup setup = prepare_gaussian(model, population, line);
  lenses_ = std::move(setup.lenses);
  sources_ = std::move(setup.sources);
  kernel::LensModel& lens = problem_.model;
  lens.duration_scale =
      static_cast<float>(std::exp2(-std::round(std::log2(setup.duration_square))));
  lens.source_start = static_cast<float>(line.distance);
  lens.source_rest = static_cast<float>(line.distance - lens.source_start);
  return {1, 1, std::sqrt(units::kEinstein), fraction * setup.surface,
          lenses_.size() > 0 ? setup.bounds : WeightBounds{1, 1, 1}};
}

/// Each cell holds ε's exact mean over it, so the error is second order in its width, at a step
/// too.
void Sampler::prepare_survey(const Curve& efficiency, double log_duration_unit) {
  const double first = efficiency.x.front();
  const double last = efficiency.x.back();
  const auto cells = static_cast<std::size_t>((last - first) * 1024) + 256;
  const double width = (last - first) / static_cast<double>(cells);
  const double peak = *std::max_element(efficiency.y.begin(), efficiency.y.end());
  efficiency_.assign(cells + 2, 0);
  std::size_t row = 1;
  double low = first;
  for (std::size_t cell = 1; cell <= cells; ++cell) {
    const double edge = std::min(first + width * static_cast<double>(cell), last);
    double area = 0;
    while (low < edge) {
      while (efficiency.x[row] <= low) ++row;
      const double high = std::min(edge, efficiency.x[row]);
      area += (high - low) * efficiency.at((low + high) / 2);
      low = high;
    }
    efficiency_[cell] = static_cast<float>(std::min(area / (width * peak), 1.0));
  }
  problem_.model.survey = make_grid(first, last, cells, log_duration_unit);
  problem_.model.efficiency = efficiency_.data();
  scales_.detected = scales_.rate * peak;
}

}  // namespace machosim
