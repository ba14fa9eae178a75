#include "host/inference/fits/model_free.h"

#include <cmath>

#include "host/model/units.h"

namespace machosim {

ModelFree model_free_estimates(const SurveyResponse& survey,
                               const std::vector<ObservedEvent>& events, const Fit& fit) {
  constexpr double kPaperConstant = 3850;  // a, per year: the footnote in the paper's section 4
  const Scene& scene = survey.scene();
  const double threshold = scene.widest_threshold();
  const double exposure = scene.total_exposure();
  ModelFree free{};
  for (const ObservedEvent& event : events) {
    const double efficiency = survey.efficiency(event.field, std::log(event.that),
                                                fit.mass.value > 0 ? std::log(fit.mass.value) : 0,
                                                fit.halo_fraction.value);
    const double rate =
        threshold / scene.sightlines[event.field].threshold / (efficiency * exposure);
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
