#include "host/simulation/simulation.h"

namespace machosim {

Simulation::Simulation(const Model& model, const Sightline& line, std::uint64_t seed,
                       Sequence sequence)
    : model_(model), line_(line) {
  const std::vector<double> edges = analytic::bin_edges(model, line);
  for (const Lenses& lenses : model.parts())
    samplers_.emplace_back(model, lenses, line, edges, seed, sequence);
}

kernel::Tally Simulation::tally(kernel::Backend& backend, kernel::Range samples) const {
  kernel::Tally all;
  for (const Sampler& sampler : samplers_) {
    kernel::Tally own = sampler.is_empty() ? kernel::Tally(sampler.problem())
                                           : backend.tally(sampler.problem(), samples);
    own.samples = samples.count;
    all.append(own);
  }
  return all;
}

bool Simulation::fits(const kernel::Tally& stored) const {
  const kernel::Tally blank(samplers_[0].problem());
  return stored.sums.empty() ||
         (stored.parts == samplers_.size() && stored.replicates == blank.replicates &&
          stored.sums.size() == stored.parts * blank.sums.size());
}

Result Simulation::result(const kernel::Tally& tally, double false_alarm) const {
  const std::vector<Lenses> parts = model_.parts();
  std::vector<Result> results;
  for (std::uint32_t i = 0; i < parts.size(); ++i) {
    results.push_back(sampled_result(model_, line_, analytic::predict(model_, parts[i], line_),
                                     samplers_[i], tally.part(i),
                                     false_alarm / static_cast<double>(parts.size())));
  }
  return sum_of(parts, std::move(results));
}

}  // namespace machosim
