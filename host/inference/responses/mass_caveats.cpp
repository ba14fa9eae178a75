#include "host/inference/responses/mass_caveats.h"

#include "host/analytic/finite_sources/point_efficiency.h"
#include "host/analytic/low_masses.h"
#include "host/inference/responses/response.h"

namespace machosim {

std::vector<MassCaveat> caveats_at(const Scene& scene, const std::vector<double>& masses,
                                   const SurveySamples& samples, const Monitor& monitor) {
  std::vector<MassCaveat> caveats(masses.size());
  for (std::size_t m = 0; !samples.is_empty() && m < masses.size(); ++m) {
    const std::size_t own = masses.size() == samples.masses.size() ? m : samples.nearest(masses[m]);
    if (samples.dark[own].rests_on_low_masses())
      caveats[m].low_mass.emplace(*scene.first_with(&Survey::has_log));
  }
  const Sightline* const line = scene.first_with(&Survey::has_table);
  if (line == nullptr) return caveats;

  std::vector<double> factors = masses;
  const double log_scale = log_mass_of(scene.model.masses);
  for (double& factor : factors) factor = std::log(factor) - log_scale;
  analytic::LowMassShare low(scene.model.dark_parts(), *line, {factors.front(), factors.back()});
  const std::vector<bool> outgrown =
      analytic::outgrow_efficiency(scene.model.dark_parts(), *line, factors);
  for (std::size_t m = 0; m < masses.size(); ++m) {
    monitor.stop_if_interrupted();
    if (low.matter(factors[m])) caveats[m].low_mass.emplace(*line);
    caveats[m].outgrows_efficiency = outgrown[m];
  }
  return caveats;
}

}  // namespace machosim
