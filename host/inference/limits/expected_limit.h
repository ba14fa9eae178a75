// The limit that a survey should expect, from simulated surveys with no dark lenses.
#pragma once

#include "host/inference/responses/survey_response.h"
#include "host/simulation/loop/run_jobs.h"

namespace machosim {

/// One of the models that a limit is integrated over.
struct WeightedModel {
  SurveyResponse response;
  double weight;
};

/// At each mass. NaN where there is no limit.
struct Band {
  std::vector<double> low, median, high;
};

struct ExpectedRequest {
  std::uint64_t surveys;
  double background_error, confidence;
};

/// The stars' events are drawn from `truth`, with a rate that is off as the error says. Each survey
/// is analysed by its fields and durations, over `models`. The band is at 16, 50 and 84%.
Band expected_limits(const SurveyResponse& truth, std::span<const WeightedModel> models,
                     const std::vector<double>& masses, const ExpectedRequest& request,
                     const Sampling& sampling, const Monitor& monitor);

}  // namespace machosim
