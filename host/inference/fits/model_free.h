// What a survey's events say with no model of the halo.
#pragma once

#include "host/inference/fits/likelihood.h"

namespace machosim {

/// Each event stands for 1/ε events.
struct ModelFree {
  double optical_depth, optical_depth_error, rate, rate_error;
  /// From the paper's relation Γ = a η f^(-1/2) τ^(3/2), which holds toward the LMC.
  double eta;
};

/// A log's ε is that of the fit's mix of lenses.
ModelFree model_free_estimates(const SurveyResponse& survey,
                               const std::vector<ObservedEvent>& events, const Fit& fit);

}  // namespace machosim
