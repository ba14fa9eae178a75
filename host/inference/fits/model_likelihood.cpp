#include "host/inference/fits/model_likelihood.h"

#include <utility>

#include "host/support/errors.h"

namespace machosim {

ModelLikelihood::ModelLikelihood(Inputs inputs, Analysis analysis, const Monitor& monitor)
    : inputs_(std::move(inputs)),
      analysis_(std::move(analysis)),
      mass_(std::exp(log_mass_of(inputs_.masses))),
      may_hold_wrong_efficiency_(analysis_.may_hold_wrong_efficiency()) {
  analysis_.warn_of_unseen_events(monitor);
  analysis_.sampling = {};  // a sampler has its own processes, and needs no device
  survey_ = std::make_unique<SurveyResponse>(analysis_.response_at({}, monitor));
  likelihood_ =
      std::make_unique<Likelihood>(*survey_, analysis_.events, analysis_.background_error);
}

bool ModelLikelihood::move_to(const std::map<std::string, double>& numbers) {
  std::vector<std::string> names;
  std::vector<double> values;
  for (const auto& [name, value] : numbers) {
    names.push_back(name);
    values.push_back(value);
  }
  const Parameters& parameters = parameters_.try_emplace(names, inputs_, names).first->second;
  std::optional<Scene> scene = parameters.scene_if_allowed(values);
  if (!scene) return false;
  auto survey = std::make_unique<SurveyResponse>(std::move(*scene), analysis_.samples.efficiencies);
  likelihood_ = std::make_unique<Likelihood>(*survey, analysis_.events, analysis_.background_error);
  survey_ = std::move(survey);
  numbers_ = numbers;
  return true;
}

void ModelLikelihood::warn_of_assumptions(double mass, const Monitor& monitor) {
  const std::vector<double>& masses = analysis_.samples.masses;
  if (analysis_.samples.is_empty()) return;
  if ((mass < masses.front() || mass > masses.back()) && !std::exchange(has_left_masses_, true)) {
    monitor.warn(
        fmt::format("the log was sampled from {:.2g} to {:.2g} solar masses. Past those, the "
                    "efficiency at each duration is the "
                    "nearest mass's. mass_min and mass_max widen the range.",
                    masses.front(), masses.back()));
  }
  if (may_hold_wrong_efficiency_ && !numbers_.empty() && !std::exchange(has_moved_, true)) {
    monitor.warn(
        "the log's efficiency at each duration and mass is held as the other numbers change. That "
        "leaves out how they move "
        "the sources' size and the parallax. `forecast` with `free` measures whether it matters.");
  }
}

double ModelLikelihood::operator()(std::map<std::string, double> numbers, const Monitor& monitor) {
  const auto take = [&](const char* name, double usual) {
    const auto given = numbers.extract(name);
    return given ? given.mapped() : usual;
  };
  const double mass = take("mass", mass_);
  const double fraction = take("halo_fraction", inputs_.halo_fraction);
  if (numbers != numbers_ && !move_to(numbers)) return -HUGE_VAL;
  if (!kMasses.holds(mass) || !(fraction >= 0 && std::isfinite(fraction))) return -HUGE_VAL;
  warn_of_assumptions(mass, monitor);
  return likelihood_->at_mass(std::log(mass)).at(fraction);
}

}  // namespace machosim
