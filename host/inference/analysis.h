// What a fit, a forecast or a limit works from.
#pragma once

#include "host/inference/fits/likelihood.h"
#include "host/inference/parameters.h"
#include "host/inference/sampling/survey_samples.h"

namespace machosim {

struct Analysis {
  Parameters parameters;
  std::vector<ObservedEvent> events{};
  double background_error = 0;
  Sampling sampling{};
  /// Of the fields with a log. They are held as the free numbers change.
  SurveySamples samples{};

  /// Samples the model at those values, over the masses that the events could be from and any in
  /// `also`. With no events, that is all.
  void sample(std::span<const double> values, std::optional<Allowed> also, const Monitor& monitor);

  [[nodiscard]] SurveyResponse response_at(std::span<const double> values,
                                           const Monitor& monitor = {},
                                           Allowed masses = kMasses) const {
    return SurveyResponse(parameters.scene_at(values), samples.efficiencies, monitor,
                          sampling.threads, masses);
  }

  /// Of events at durations where the log detected no judged one, so that ε there is a guess.
  void warn_of_unseen_events(const Monitor& monitor) const;

  /// Whether a log's efficiency at one t̂ and mass could depend on the free numbers at all. It does
  /// so only through the sources' size and parallax.
  [[nodiscard]] bool may_hold_wrong_efficiency() const;
  /// Samples anew at both ends of each number's interval, with the others at `centre`, and warns if
  /// holding the efficiencies is wrong there.
  void check_held_efficiencies(const std::vector<double>& centre,
                               std::span<const Allowed> intervals, double mass,
                               const Monitor& monitor) const;
};

}  // namespace machosim
