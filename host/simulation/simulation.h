// One line of sight's populations, sampled side by side and then added up.
#pragma once

#include "host/simulation/result.h"
#include "kernels/backend.h"

namespace machosim {

class Simulation {
 public:
  Simulation(const Model& model, const Sightline& line, std::uint64_t seed, Sequence sequence);

  /// The same samples of every population, each as a part of the tally.
  [[nodiscard]] kernel::Tally tally(kernel::Backend& backend, kernel::Range samples) const;
  /// Whether a stored tally has the shape that `tally` gives.
  [[nodiscard]] bool fits(const kernel::Tally& stored) const;

  /// Each population is checked against its own quadrature, and they share `false_alarm`.
  [[nodiscard]] Result result(const kernel::Tally& tally, double false_alarm) const;

 private:
  const Model& model_;
  const Sightline& line_;
  std::vector<Sampler> samplers_;
};

}  // namespace machosim
