#include "host/setup/sampler.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "host/model/units.h"
#include "host/setup/distance_warp.h"
#include "host/setup/halo_setup.h"
#include "host/setup/mass_setup.h"
#include "host/setup/random_setup.h"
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

Sampler::Sampler(const Model& model, const Sightline& line, std::vector<double> edges,
                 std::uint64_t seed, Sequence sequence)
    : edges_(std::move(edges)) {
  const HaloSetup halo = prepare_halo(model.galaxy, line);
  MassSetup masses = prepare_masses(model.masses);
  aliases_ = std::move(masses.aliases);

  kernel::LensModel& lens = problem_.model;
  lens.path = halo.path;
  lens.halo = halo.halo;
  lens.kinematics = line_motion(line, halo);
  lens.masses = masses.masses;
  lens.masses.aliases = aliases_.empty() ? nullptr : aliases_.data();
  tune_proposals(lens);
  const WeightBounds bounds = bound_weights(lens);
  lens.rate_scale = static_cast<float>(kernel::kWeightLimit / bounds.rate);
  lens.depth_scale = static_cast<float>(kernel::kWeightLimit / bounds.depth);
  lens.event_scale = static_cast<float>(1 / bounds.event);

  // The units of R_E, of the lenses' surface density, and of the area that they sweep in a year.
  const double einstein = halo.length * std::sqrt(units::kEinstein / line.distance);
  const double surface = model.halo_fraction * halo.density * halo.length * ln2 * lens.path.octaves;
  const double swept = 2 * model.threshold * einstein * halo.speed / units::kCrossingYears;
  scales_ = {
      .length = halo.length,
      .speed = halo.speed,
      .log2_mass = masses.log2_unit,
      .depth = surface * units::kPi * std::pow(model.threshold * einstein, 2) / lens.depth_scale,
      .rate = surface * swept * masses.eta / lens.rate_scale,
      .detected = 0,
      .event_rate = surface * swept * masses.eta / lens.event_scale};

  const double log_duration_unit =
      std::log(2 * einstein / halo.speed * units::kCrossingDays) +
      (masses.log2_unit * ln2 - std::log(double{lens.duration_scale})) / 2;
  lens.histogram = make_grid(std::log(edges_.front()), std::log(edges_.back()), edges_.size() - 1,
                             log_duration_unit);
  if (model.efficiency) prepare_survey(*model.efficiency, log_duration_unit);

  problem_.stream = stream_of(line, seed);
  if (sequence == Sequence::kSobol) sobol_ = make_sobol_table(problem_.stream);
  problem_.sobol = sobol_.get();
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
