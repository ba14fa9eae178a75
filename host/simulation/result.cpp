#include "host/simulation/result.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "host/model/units.h"
#include "host/simulation/cross_check.h"
#include "host/simulation/moments.h"

namespace machosim {
namespace {

/// Rounding moves a bin's edges as well as its weights: by this share of the bin, and of Γ.
constexpr double kBinRounding = 3e-6;
constexpr double kBinFloor = 2e-8;

Estimate exact(double value) { return {value, 0, value}; }

void measure_total(Estimate& estimate, Moments moments, double unit) {
  estimate.value = moments.mean * unit;
  estimate.error = std::hypot(moments.error, kRoundingBias * moments.mean) * unit;
}

/// A part of the rate that no lens fell in is not known to be 0: its error is one mean lens.
void measure_part(Estimate& estimate, Moments moments, double unit, double whole,
                  std::uint64_t samples) {
  const double scatter = moments.mean > 0 ? moments.error : whole / static_cast<double>(samples);
  estimate.value = moments.mean * unit;
  estimate.error = std::hypot(scatter, kBinRounding * moments.mean, kBinFloor * whole) * unit;
}

Json describe(const Estimate& estimate) {
  return {{"value", estimate.value}, {"error", estimate.error}, {"analytic", estimate.analytic}};
}

}  // namespace

Result analytic_result(const Model& model, const Sightline& line,
                       const analytic::Prediction& prediction, std::vector<double> edges) {
  Result result;
  result.target = line;
  result.optical_depth = exact(prediction.optical_depth);
  result.rate = exact(prediction.rate);
  result.mean_that = exact(prediction.mean_that);
  if (model.efficiency && line.exposure) {
    result.expected_events = exact(*line.exposure * prediction.detected_rate(*model.efficiency));
  }
  for (const double rate : prediction.binned(edges)) result.cells.push_back(exact(rate));
  result.edges = std::move(edges);
  return result;
}

Result sampled_result(const Model& model, const Sightline& line,
                      const analytic::Prediction& prediction, const Sampler& sampler,
                      const kernel::Tally& tally, double false_alarm) {
  Result result = analytic_result(model, line, prediction, sampler.edges());
  result.samples = tally.samples;
  result.faulty_lenses = faulty_lenses(tally);

  const Scales& scales = sampler.scales();
  const Moments depth = depth_moments(tally);
  const Moments rate = rate_moments(tally);
  measure_total(result.optical_depth, depth, scales.depth);
  measure_total(result.rate, rate, scales.rate);
  const double mean_that = 4 * result.optical_depth.value * units::kDaysPerYear /
                           (units::kPi * model.threshold * result.rate.value);
  measure_total(result.mean_that, {1, ratio_moments(tally, depth.mean, rate.mean).error},
                mean_that);
  if (result.expected_events) {
    measure_part(*result.expected_events, detected_moments(tally),
                 scales.detected * line.exposure.value_or(0), rate.mean, tally.samples);
  }
  for (std::size_t cell = 0; cell < result.cells.size(); ++cell) {
    measure_part(result.cells[cell], cell_moments(tally, cell, cell + 1), scales.rate, rate.mean,
                 tally.samples);
  }
  result.disagreements = cross_check(result, tally, scales, false_alarm).disagreements;
  return result;
}

Json describe(const Result& result) {
  Json json{{"target", describe(result.target)},
            {"samples", result.samples},
            {"seconds", result.seconds},
            {"partial", result.partial},
            {"check", result.disagreements.empty() ? "passed" : "failed"},
            {"disagreements", result.disagreements},
            {"faulty_lenses", result.faulty_lenses},
            {"optical_depth", describe(result.optical_depth)},
            {"rate", describe(result.rate)},
            {"mean_that", describe(result.mean_that)}};
  if (result.expected_events) json["expected_events"] = describe(*result.expected_events);
  const auto bins = [&](double Estimate::*field) {
    Json values = Json::array();
    for (std::size_t cell = 1; cell + 1 < result.cells.size(); ++cell)
      values.push_back(result.cells[cell].*field);
    return values;
  };
  json["histogram"] = {{"edges", result.edges},
                       {"rate", bins(&Estimate::value)},
                       {"error", bins(&Estimate::error)},
                       {"analytic", bins(&Estimate::analytic)},
                       {"underflow", describe(result.cells.front())},
                       {"overflow", describe(result.cells.back())}};
  return json;
}

Json result_units() {
  return {{"angle", "deg"},        {"distance", "kpc"},     {"speed", "km/s"},
          {"mass", "solMass"},     {"disk", "solMass/pc2"}, {"local_density", "solMass/pc3"},
          {"exposure", "star yr"}, {"optical_depth", "1"},  {"rate", "1/(star yr)"},
          {"mean_that", "d"},      {"edges", "d"},          {"drate_dthat", "1/(star yr d)"}};
}

}  // namespace machosim
