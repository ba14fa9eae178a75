// `fit`: the mass, the halo fraction and any free numbers that best explain a survey's events.
#include <cmath>
#include <nlohmann/json.hpp>

#include "host/analytic/finite_sources/point_efficiency.h"
#include "host/analytic/low_masses.h"
#include "host/commands/commands.h"
#include "host/commands/output.h"
#include "host/inference/fits/best_fit.h"
#include "host/inference/responses/mass_caveats.h"
#include "host/inputs/hardware.h"
#include "host/inputs/read_inference.h"
#include "host/results/inference_document.h"
#include "host/support/log_grid.h"

namespace machosim {
namespace {

constexpr std::size_t kFractionPoints = 100;
/// A profile interval has its stated coverage only for many events.
constexpr std::size_t kFewestForIntervals = 10;
constexpr std::size_t kMostGridMasses = 2000;

Json describe(const Interval& interval) {
  return {{"value", interval.value}, {"low", interval.low}, {"high", interval.high}};
}

/// Four times the interval's reach either side, in the logarithm.
std::pair<double, double> plot_range(const Interval& interval) {
  const auto beyond = [&](double end, double otherwise) {
    return interval.value * (end > 0 ? std::pow(end / interval.value, 4) : otherwise);
  };
  return {beyond(interval.low, 1e-3), beyond(interval.high, 1e3)};
}

Json likelihood_grid(const Likelihood& likelihood, const Fit& fit, const Options& options,
                     const Monitor& monitor) {
  const auto [lightest, heaviest] = plot_range(fit.mass);
  const auto [least, most] = plot_range(fit.halo_fraction);
  const bool chosen = options.has("mass-min") || options.has("mass-max");
  const std::vector<double> masses =
      chosen ? read_mass_grid(options, lightest, heaviest)
             : log_grid(lightest, heaviest,
                        options.count("mass-points", {2, kMostGridMasses}).value_or(100));
  const std::vector<double> fractions = log_grid(least, most, kFractionPoints);
  Json rows = Json::array();
  for (const double mass : masses) {
    monitor.stop_if_interrupted();
    const FractionLikelihood in_fraction = likelihood.at_mass(std::log(mass));
    Json& row = rows.emplace_back();
    for (const double fraction : fractions) row.push_back(in_fraction.at(fraction));
  }
  return {{"mass", masses}, {"halo_fraction", fractions}, {"log_likelihood", rows}};
}

bool looks_at_lmc(const Scene& scene) {
  const Sightline& lmc = named_targets()[0];
  return std::all_of(scene.sightlines.begin(), scene.sightlines.end(), [&](const Sightline& line) {
    constexpr double kCosineOfTenDegrees = 0.9848;
    return dot(SkyFrame(line.direction).n, SkyFrame(lmc.direction).n) > kCosineOfTenDegrees &&
           std::abs(line.distance / lmc.distance - 1) < 0.1;
  });
}

void warn_of_fit(const Scene& scene, const Fit& fit, const SurveySamples& samples,
                 const Monitor& monitor) {
  if (!(fit.halo_fraction.value > 0)) {
    const UpperLimit limit = fit.upper_limit.value_or(UpperLimit());
    monitor.warn(fmt::format(
        "the stars alone explain these events best, so there is no mass to fit, and only an "
        "upper limit: f < {:.3g} at {:.3g} solar masses, where the survey is most sensitive. "
        "`machosim limits --events` gives it at every mass.",
        limit.halo_fraction, limit.mass));
    return;
  }
  if (fit.upper_limit) {
    monitor.warn(
        "the stars alone explain these events nearly as well, so take the halo fraction as an "
        "upper limit.");
  } else if (std::isnan(fit.mass.low) || std::isnan(fit.mass.high)) {
    monitor.warn(
        "these events do not bound the mass on both sides, so the best values mean little.");
  }
  const MassCaveat caveat = caveats_at(scene, {fit.mass.value}, samples, monitor)[0];
  if (caveat.low_mass)
    monitor.warn(fmt::format("{}. The best fit rests on lenses as light as these.",
                             caveat.low_mass->reason));
  if (!samples.is_empty() &&
      (fit.mass.value < samples.masses.front() || fit.mass.value > samples.masses.back())) {
    monitor.warn(
        "the best mass is outside those at which the log was sampled, so its efficiency there is a "
        "guess. "
        "--mass-min and --mass-max widen them.");
  }
  if (!samples.is_empty() && samples.dark[samples.nearest(fit.mass.value)].is_mostly_noise())
    monitor.warn(
        "near the best mass, too few of the judged events were detected to tell the count from "
        "noise. Raise --samples.");
  if (caveat.outgrows_efficiency)
    monitor.warn(fmt::format("{}. Their size matters at the best mass, so the fit may be far off.",
                             analytic::kPointEfficiencyReason));
  if (scene.has_finite_sources())
    monitor.warn(
        "the optical depth from the events alone takes a point source's threshold for each of "
        "them.");
}

/// Each free number's interval.
Json describe_free(const std::vector<FreeNumberFit>& free, const Monitor& monitor) {
  Json described = Json::object();
  for (const auto& [name, interval, range] : free) {
    described[name] = describe(interval);
    const bool is_open_below = interval.low == range.low;
    const bool is_open_above = interval.high == range.high;
    if (is_open_below && is_open_above) {
      monitor.warn(fmt::format(
          "these events do not measure {}: its interval is its whole valid range.", name));
    } else if (is_open_below || is_open_above) {
      monitor.warn(fmt::format("{}'s interval ends at {:.4g} only because its valid range does.",
                               name, is_open_below ? range.low : range.high));
    }
  }
  return described;
}

/// What the log's sampling adds, beside each interval.
void describe_scatter(const BestFit& best, const Monitor& monitor, Json& document) {
  const auto add = [&](const char* key, const Interval& interval, double share) {
    document[key]["sampling_error"] = share * interval.value;
    return share * interval.value > (interval.high - interval.low) / 6;
  };
  const bool moves_mass = add("mass", best.fit.mass, best.mass_scatter);
  if (add("halo_fraction", best.fit.halo_fraction, best.fraction_scatter) || moves_mass)
    monitor.warn("the log's sampling error is over a third of the fit's own. Raise --samples.");
}

void describe_model_free(const Scene& scene, const ModelFree& free, Json& document) {
  document.update(
      {{"optical_depth", {{"value", free.optical_depth}, {"error", free.optical_depth_error}}},
       {"rate", {{"value", free.rate}, {"error", free.rate_error}}}});
  if (looks_at_lmc(scene) && !scene.has_finite_sources()) document["eta"] = free.eta;
}

}  // namespace

Json fit_command(const Options& options, const Monitor& monitor) {
  ChosenAnalysis chosen = read_analysis(options, "fit", read_free_names(options), monitor);
  Analysis& analysis = chosen.analysis;
  options.needs("mass-points", "grid");
  for (const char* const name : {"mass-min", "mass-max"}) {
    if (!chosen.scene.any(&Survey::has_log)) options.needs(name, "grid");
  }
  static_cast<void>(options.count("mass-points", {2, kMostGridMasses}));  // refused before any work
  const std::size_t events = analysis.events.size();
  if (events == 0)
    throw InputError("{} has no detected events. For none, use `machosim limits`.",
                     options.text("events").value_or(""));
  const auto output = open_output(options, {".json"});
  warn_of_caveats(chosen.scene, options, monitor, DarkMass::kScanned);

  const BestFit best = find_best_fit(analysis, read_mass_range(options), monitor);
  const Fit& fit = best.fit;
  const Json free = describe_free(best.free, monitor);
  if (events < kFewestForIntervals) {
    monitor.warn(fmt::format(
        "the fit rests on {} event{}, too few to tell its values from noise, and its intervals are "
        "rough. `machosim limits --events` holds for any number.",
        events, events == 1 ? "" : "s"));
  }
  warn_of_fit(analysis.parameters.scene_at(best.values), fit, analysis.samples, monitor);
  for (const std::string& note : sampling_notes(chosen, best.stellar_events)) monitor.warn(note);

  Json document = start_inference_document("fit", chosen, options);
  document["inputs"].erase("mass");
  document.update(
      {{"units", {{"mass", "solMass"}, {"rate", "1/(star yr)"}, {"eta", "solMass^(-1/2)"}}},
       {"events", events},
       {"stellar_events", best.stellar_events},
       {"mass", describe(fit.mass)},
       {"halo_fraction", describe(fit.halo_fraction)},
       {"parameters", free},
       {"log_likelihood", fit.log_likelihood}});
  if (!analysis.samples.is_empty()) describe_scatter(best, monitor, document);
  if (analysis.background_error > 0) document["background_factor"] = best.background_factor;
  if (const auto& limit = fit.upper_limit)
    document["upper_limit"] = {{"halo_fraction", limit->halo_fraction},
                               {"mass", limit->mass},
                               {"confidence", UpperLimit::kConfidence}};
  document["dark_probability"] = best.dark_chances;
  describe_model_free(chosen.scene, best.model_free, document);
  if (options.flag("grid") && fit.halo_fraction.value > 0) {
    const SurveyResponse survey = analysis.response_at(best.values, monitor);
    document["grid"] = likelihood_grid(
        Likelihood(survey, analysis.events, analysis.background_error), fit, options, monitor);
  }
  save(output.get(), document, monitor, nullptr);
  return document;
}

}  // namespace machosim
