#include "host/inference/fits/best_fit.h"

#include "host/inference/fits/free_fit.h"
#include "host/support/parallel.h"

namespace machosim {
namespace {

/// Fits again with counts that are drawn about the sampled ones.
void measure_scatter(const Analysis& analysis, const Monitor& monitor, BestFit& best) {
  constexpr std::size_t kReplicates = 12;
  const double log_mass = std::log(best.fit.mass.value);
  const auto refit = [&](std::size_t replicate, const Monitor& own) {
    SampledEfficiencies drawn = analysis.samples.efficiencies;
    std::uint64_t seed = replicate << 32U;
    for (std::vector<SampledEfficiency>& field : drawn) {
      for (SampledEfficiency& efficiency : field) efficiency = efficiency.resampled(++seed);
    }
    const SurveyResponse survey(analysis.parameters.scene_at(best.values), drawn, own);
    const Likelihood likelihood(survey, analysis.events, analysis.background_error);
    const double found = likelihood.peak_near(log_mass, 1).log_mass;
    return std::pair(found - log_mass,
                     likelihood.at_mass(found).best_fraction() / best.fit.halo_fraction.value - 1);
  };
  make_in_order(
      kReplicates, analysis.sampling.threads, kReplicates, {.interrupted = monitor.interrupted},
      refit, [&](std::size_t /*replicate*/, std::pair<double, double> change) {
        best.mass_scatter = std::hypot(best.mass_scatter, change.first / std::sqrt(kReplicates));
        best.fraction_scatter =
            std::hypot(best.fraction_scatter, change.second / std::sqrt(kReplicates));
      });
}

}  // namespace

BestFit find_best_fit(Analysis& analysis, std::optional<Allowed> masses, const Monitor& monitor) {
  const Parameters& parameters = analysis.parameters;
  std::vector<double> values = parameters.start();
  analysis.sample(values, masses, monitor);
  std::optional<FreeFit> free;
  if (parameters.size() > 0) {
    values = free.emplace(analysis, values, monitor).best();
    if (analysis.may_hold_wrong_efficiency()) {
      analysis.sample(values, masses, monitor);
      values = free.emplace(analysis, values, monitor).best();
    }
  }
  analysis.warn_of_unseen_events(monitor);
  const SurveyResponse survey = analysis.response_at(values, monitor);
  const Likelihood likelihood(survey, analysis.events, analysis.background_error);
  const Fit fit = likelihood.maximise(monitor);
  const double fraction = fit.halo_fraction.value;
  const double mass = fraction > 0 ? fit.mass.value : fit.upper_limit.value_or(UpperLimit()).mass;
  BestFit best{fit,
               {},
               values,
               survey.stellar_events(),
               likelihood.at_mass(std::log(mass)).background_factor(fraction),
               likelihood.dark_chances(mass, fraction),
               model_free_estimates(survey, analysis.events, fit)};
  if (!analysis.samples.is_empty() && fraction > 0) measure_scatter(analysis, monitor, best);
  if (!free) return best;

  std::vector<Allowed> intervals;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    monitor.progress(static_cast<double>(i + 1) / static_cast<double>(parameters.size() + 3));
    const Interval interval = free->interval(i);
    best.free.push_back({parameters.name(i), interval, free->ranges().widest(i)});
    intervals.push_back({interval.low, interval.high});
  }
  free->widen(best.fit);
  analysis.check_held_efficiencies(values, intervals, mass, monitor);
  return best;
}

}  // namespace machosim
