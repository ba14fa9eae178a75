// `forecast`: the errors that a survey would reach, if the model were true.
#include <nlohmann/json.hpp>

#include "host/commands/commands.h"
#include "host/commands/output.h"
#include "host/inference/covariance.h"
#include "host/inference/survey.h"
#include "host/simulation/hardware.h"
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

}  // namespace

Json forecast_command(const Options& options, const Monitor& monitor) {
  const Scene scene = read_survey_scene(options, "forecast");
  require_diameter_times(scene, "forecast");
  const Parameters parameters(options, read_free_names(options));
  const Ranges ranges(parameters);
  const int threads = read_threads(options, monitor);
  const auto output = open_output(options, {".json"});
  warn_of_caveats(scene, options, monitor);

  const Fisher fisher = fisher_matrix(parameters, ranges, monitor, threads);
  if (!(fisher.dark_events > 0))
    throw InputError(
        "the survey expects no events from the dark lenses, so there is nothing to forecast.");
  const Covariance covariance = covariance_of(fisher);
  std::vector<std::string> names{"mass", "halo_fraction"};
  for (std::size_t i = 0; i < parameters.size(); ++i) names.push_back(parameters.name(i));

  Json document = start_survey_document("forecast", scene, options);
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
  save(output.get(), document, monitor, nullptr);
  return document;
}

}  // namespace machosim
