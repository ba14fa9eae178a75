#include "host/inference/model_free.h"

#include <cmath>

#include "host/model/units.h"

namespace machosim {

ModelFree model_free_estimates(const Scene& scene, const std::vector<ObservedEvent>& events) {
  constexpr double kPaperConstant = 3850;  // a, per year: the footnote in the paper's section 4
  const double threshold = scene.model.threshold;
  double exposure = 0;
  for (const Sightline& line : scene.sightlines) exposure += line.exposure.value_or(0);
  ModelFree free{};
  for (const ObservedEvent& event : events) {
    const double rate = 1 / (event.efficiency * exposure);
    const double depth = units::kPi / 4 * threshold * rate * event.that / units::kDaysPerYear;
    free.rate += rate;
    free.rate_error = std::hypot(free.rate_error, rate);
    free.optical_depth += depth;
    free.optical_depth_error = std::hypot(free.optical_depth_error, depth);
  }
  free.eta = std::sqrt(scene.model.halo_fraction) * free.rate * threshold * threshold /
             (kPaperConstant * std::pow(free.optical_depth, 1.5));
  return free;
}

}  // namespace machosim
