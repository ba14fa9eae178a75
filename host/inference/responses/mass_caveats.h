// What the model leaves out, at each mass of the dark lenses.
#pragma once

#include <optional>

#include "host/analytic/low_masses.h"
#include "host/inference/sampling/survey_samples.h"

namespace machosim {

struct MassCaveat {
  /// Set if the count rests on lenses too light for some field's model of its sources.
  std::optional<analytic::LowMassLimit> low_mass{};
  /// The sources' size matters, and a table of efficiencies ignores it.
  bool outgrows_efficiency = false;
};

/// The first field with a table decides for them all. The logs have their `samples`.
std::vector<MassCaveat> caveats_at(const Scene& scene, const std::vector<double>& masses,
                                   const SurveySamples& samples, const Monitor& monitor);

}  // namespace machosim
