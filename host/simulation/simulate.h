// Runs one line of sight from start to finish: sample, estimate and check.
#pragma once

#include "host/simulation/cross_check.h"
#include "host/simulation/plan.h"

namespace machosim {

/// Samples one line of sight and checks it. An interrupt gives the result so far, marked as
/// partial.
Result simulate(const Model& model, const Sightline& line, const Plan& plan, std::uint64_t seed,
                kernel::Backend& backend, const Monitor& monitor = {},
                double false_alarm = kFalseAlarm);

/// The same, for a line that is set up already.
Result simulate(const Simulation& simulation, const Plan& plan, kernel::Backend& backend,
                const Monitor& monitor, double false_alarm);

}  // namespace machosim
