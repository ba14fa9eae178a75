#include <cmath>
#include <nlohmann/json.hpp>

#include "host/analytic/light_lenses.h"
#include "host/commands/commands.h"
#include "host/commands/output.h"
#include "host/inference/likelihood.h"
#include "host/inference/mass_counts.h"
#include "host/simulation/hardware.h"

namespace machosim {
namespace {

constexpr std::size_t kFractionPoints = 100;
constexpr std::size_t kMostGridMasses = 2000;

Json describe(const Interval& interval) {
  return {{"value", interval.value}, {"low", interval.low}, {"high", interval.high}};
}

/// Four times the interval's reach either side, in the logarithm.
std::pair<double, double> plot_range(const Interval& interval) {
  const auto beyond = [&](double end, double otherwise) {
    return interval.value * (std::isnan(end) ? otherwise : std::pow(end / interval.value, 4));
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
    const Likelihood::Slice slice = likelihood.slice(std::log(mass));
    Json& row = rows.emplace_back();
    for (const double fraction : fractions) row.push_back(slice.at(fraction));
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

void warn_of_fit(const Scene& scene, const Fit& fit, const Monitor& monitor) {
  if (!(fit.halo_fraction.value > 0)) {
    monitor.warn(
        "the stars alone explain these events best, so there is no mass to fit. `machosim limits` "
        "bounds the halo fraction.");
    return;
  }
  if (std::isnan(fit.mass.low) || std::isnan(fit.mass.high)) {
    monitor.warn(
        "these events do not bound the mass on both sides, so the best values mean little.");
  }
  if (rests_on_light_lenses(scene, {fit.mass.value}, monitor)[0])
    monitor.warn(fmt::format("{}. The best fit rests on lenses as light as these.",
                             analytic::LightLimit(scene.model).reason));
  if (scene.model.disks)
    monitor.warn(
        "the optical depth from the events alone takes a point source's threshold for each of "
        "them.");
}

}  // namespace

Json fit_command(const Options& options, const Monitor& monitor) {
  const Scene scene = read_survey_scene(options, "fit");
  if (scene.sightlines[0].efficiency->time != EventTime::kDiameter)
    throw InputError(
        "`fit` needs an --efficiency against t_E or t_hat, and not t_cross or t_above.");
  for (const char* const name : {"mass-min", "mass-max", "mass-points"})
    options.needs(name, "grid");
  static_cast<void>(options.count("mass-points", {2, kMostGridMasses}));  // refused before any work
  const int threads = read_threads(options, monitor);
  const std::vector<ObservedEvent> events = read_events(options, scene);
  const auto output = open_output(options, {".json"});
  warn_of_caveats(scene, options, monitor, DarkMass::kScanned);

  const Survey survey(scene, monitor, threads);
  const Likelihood likelihood(survey, events);
  const Fit fit = likelihood.maximise(monitor);
  const bool has_dark_events = fit.halo_fraction.value > 0;
  warn_of_fit(scene, fit, monitor);

  Json document = start_document("fit");
  document["inputs"] = describe(scene, options);
  document["inputs"].erase("mass");
  document["inputs"]["events"] = options.text("events").value_or("");
  const ModelFree free = model_free_estimates(scene, events);
  document.update(
      {{"units", {{"mass", "solMass"}, {"rate", "1/(star yr)"}, {"eta", "solMass^(-1/2)"}}},
       {"events", events.size()},
       {"stellar_events", survey.stellar_events()},
       {"mass", describe(fit.mass)},
       {"halo_fraction", describe(fit.halo_fraction)},
       {"log_likelihood", fit.log_likelihood},
       {"optical_depth", {{"value", free.optical_depth}, {"error", free.optical_depth_error}}},
       {"rate", {{"value", free.rate}, {"error", free.rate_error}}}});
  if (looks_at_lmc(scene) && !scene.model.disks) document["eta"] = free.eta;
  if (options.flag("grid") && has_dark_events)
    document["grid"] = likelihood_grid(likelihood, fit, options, monitor);
  save(output.get(), document, monitor, nullptr);
  return document;
}

}  // namespace machosim
