// What a survey's events say with no model of the halo.
#pragma once

#include "host/inference/observed_events.h"

namespace machosim {

/// Each event stands for 1/ε events.
struct ModelFree {
  double optical_depth, optical_depth_error, rate, rate_error;
  /// From the paper's relation Γ = a η f^(-1/2) τ^(3/2), which holds toward the LMC.
  double eta;
};

ModelFree model_free_estimates(const Scene& scene, const std::vector<ObservedEvent>& events);

}  // namespace machosim
