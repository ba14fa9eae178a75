// The events that a survey expects at each mass of a scan, were the dark matter wholly lenses. The
// mass function keeps its shape, and "mass" is exp⟨ln m⟩ under ψ.
#pragma once

#include "host/inference/responses/survey_response.h"
#include "host/inference/sampling/survey_samples.h"

namespace machosim {

struct MassCounts {
  std::vector<double> dark;
  double stellar = 0;
  /// For each line and then each mass, if the samples keep their fields.
  std::vector<std::vector<double>> by_field{};
};

/// `samples` are at those masses. The responses are made one by one, so that memory does not grow
/// with the fields, unless they are `made` already.
MassCounts count_over_masses(const Scene& scene, const SurveySamples& samples,
                             const Monitor& monitor, int threads = 1,
                             const SurveyResponse* made = nullptr);

}  // namespace machosim
