// From options to what `fit`, `forecast` and `Likelihood` work from.
#pragma once

#include "host/inference/analysis.h"
#include "host/inputs/read_sampling.h"

namespace machosim {

struct ChosenAnalysis {
  Inputs inputs;
  Scene scene;
  ChosenSampling sampling;
  Analysis analysis;  ///< with any events, and no samples yet
};

ChosenAnalysis read_analysis(const Options& options, std::string_view command,
                             const std::vector<std::string>& free, const Monitor& monitor,
                             const Hardware* hardware = nullptr);

/// The least that holds --mass-min, --mass-max and `usual`, if there are any.
std::optional<Allowed> read_mass_range(const Options& options,
                                       std::optional<double> usual = std::nullopt);

}  // namespace machosim
