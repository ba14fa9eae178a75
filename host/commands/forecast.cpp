// `forecast`: the errors that a survey would reach, if the model were true.
#include <nlohmann/json.hpp>

#include "host/commands/commands.h"
#include "host/commands/output.h"
#include "host/inference/fits/covariance.h"
#include "host/inference/responses/survey_response.h"
#include "host/inputs/read_inference.h"
#include "host/results/inference_document.h"
#include "host/support/text.h"

namespace machosim {
namespace {

/// Below this, a fit's scatter is far from normal.
constexpr double kFewEvents = 10;

std::string unmeasured_note(std::vector<std::string> names) {
  const std::string last = names.back();
  names.pop_back();
  if (names.empty())
    return last + " cannot be measured, since the survey's events do not depend on it.";
  return fmt::format("{} and {} cannot be measured, since they trade off exactly.",
                     join(names, ", "), last);
}

void warn_of_wide_errors(const Parameters& parameters, const Ranges& ranges, const Fisher& fisher,
                         const Covariance& covariance, const Monitor& monitor) {
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const Allowed range = ranges.given(i, parameters.start());
    if (!(covariance.errors[i + 2] > range.high - range.low)) continue;
    monitor.warn(fmt::format(
        "this survey cannot measure {}: its error is wider than its valid range, {:.3g} to {:.3g}.",
        parameters.name(i), range.low, range.high));
  }
  if (covariance.errors[0] > fisher.values[0] || covariance.errors[1] > fisher.values[1]) {
    monitor.warn(
        "the error of the mass or of the halo fraction exceeds its value, so every error is only a "
        "rough guide.");
  } else if (fisher.dark_events < kFewEvents) {
    monitor.warn(fmt::format("with {:.2g} dark events, the errors are only a rough guide.",
                             fisher.dark_events));
  }
}

/// Warns of what a log's samples leave in doubt, and returns the error of the expected events.
double judge_samples(const ChosenAnalysis& chosen, const Ranges& ranges, const Fisher& fisher,
                     const Covariance& covariance, const Monitor& monitor) {
  const Analysis& analysis = chosen.analysis;
  const std::vector<double>& start = analysis.parameters.start();
  const double mass = fisher.values[0];
  const Detections& dark = analysis.samples.dark[analysis.samples.nearest(mass)];
  for (const std::string& note : detection_notes(*chosen.scene.first_with(&Survey::has_log), dark))
    monitor.warn(note);
  constexpr std::uint64_t kFewestForSlopes = 1000;
  if (dark.count < kFewestForSlopes)
    monitor.warn(
        fmt::format("only {} of the judged dark events were detected, so noise may pass for "
                    "information. Raise --samples.",
                    dark.count));
  std::vector<Allowed> intervals;
  for (std::size_t i = 0; i < start.size(); ++i) {
    const Allowed range = ranges.given(i, start);
    const Scale& scale = ranges.scale(i);
    const double reach = std::fmin(covariance.errors[i + 2],
                                   scale.value_at(scale.of(start[i]) + 5 * scale.step) - start[i]);
    intervals.push_back(
        {std::max(start[i] - reach, range.low), std::min(start[i] + reach, range.high)});
  }
  analysis.check_held_efficiencies(start, intervals, mass, monitor);
  return std::hypot(fisher.values[1] * dark.error(), analysis.samples.stellar.error());
}

}  // namespace

Json forecast_command(const Options& options, const Monitor& monitor) {
  ChosenAnalysis chosen = read_analysis(options, "forecast", read_free_names(options), monitor);
  Analysis& analysis = chosen.analysis;
  const Parameters& parameters = analysis.parameters;
  const Ranges ranges(parameters);
  const auto output = open_output(options, {".json"});
  warn_of_caveats(chosen.scene, options, monitor);

  const double mass = std::exp(log_mass_of(chosen.scene.model.masses));
  analysis.sample(parameters.start(), Allowed{mass, mass}, monitor);
  const Fisher fisher = fisher_matrix(analysis, ranges, monitor);
  if (!(fisher.dark_events > 0))
    throw InputError(
        "the survey expects no events from the dark lenses, so there is nothing to forecast.");
  const Covariance covariance = covariance_of(fisher);
  std::vector<std::string> names{"mass", "halo_fraction"};
  for (std::size_t i = 0; i < parameters.size(); ++i) names.push_back(parameters.name(i));

  Json document = start_inference_document("forecast", chosen, options);
  document.update({{"units", {{"mass", "solMass"}}},
                   {"expected_events", fisher.dark_events + fisher.stellar_events},
                   {"stellar_events", fisher.stellar_events}});
  for (std::size_t i = 0; i < names.size(); ++i)
    document["parameters"][names[i]] = {{"value", fisher.values[i]},
                                        {"error", covariance.errors[i]}};
  document["correlation"] = covariance.correlation;
  document["unmeasured"] = Json::array();
  for (const std::vector<std::size_t>& group : covariance.unmeasured) {
    std::vector<std::string> listed;
    for (const std::size_t i : group)
      document["unmeasured"].push_back(listed.emplace_back(names[i]));
    monitor.warn(unmeasured_note(listed));
  }
  warn_of_wide_errors(parameters, ranges, fisher, covariance, monitor);
  if (!analysis.samples.is_empty())
    document["expected_events_error"] = judge_samples(chosen, ranges, fisher, covariance, monitor);
  for (const std::string& note : sampling_notes(chosen, fisher.stellar_events)) monitor.warn(note);
  save(output.get(), document, monitor, nullptr);
  return document;
}

}  // namespace machosim
