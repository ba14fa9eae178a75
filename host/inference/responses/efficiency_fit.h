// A smooth ln ε, against bins of t̂ and a few masses, from the counts of detected events.
//
// It maximises Poisson's likelihood, less two penalties: on bends along t̂, and on a change of shape
// from one mass to the next. So a mass borrows its tails from its neighbours, and keeps its own
// total.
#pragma once

#include <span>

#include "host/inference/responses/sampled_efficiency.h"

namespace machosim {

/// For each sample, ln ε in the bins from `first` up to `end`.
std::vector<std::vector<double>> fit_log_efficiency(
    std::span<const SampledEfficiency::Sample> samples, int first, int end);

}  // namespace machosim
