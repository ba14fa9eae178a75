#include "host/model/model.h"

#include <set>

namespace machosim {

std::vector<Lenses> Model::parts() const {
  std::vector<Lenses> all;
  if (galaxy.has_halo())
    all.push_back({"halo", galaxy, true, masses, halo_fraction, galaxy.solar_radius, memo});
  for (const auto& population : lenses) {
    const bool dark = !population->masses;
    all.push_back({population->name, population, dark, population->masses.value_or(masses),
                   dark ? halo_fraction : 1, galaxy.solar_radius, memo});
  }
  return all;
}

std::vector<Lenses> Model::dark_parts() const {
  std::vector<Lenses> dark = parts();
  std::erase_if(dark, [](const Lenses& part) { return !part.dark; });
  return dark;
}

bool Scene::has_finite_sources() const {
  return std::ranges::any_of(sightlines, &Sources::are_finite, &Sightline::sources);
}

double Scene::widest_threshold() const {
  return std::ranges::max_element(sightlines, {}, &Sightline::threshold)->threshold;
}

double Scene::total_exposure() const {
  double total = 0;
  for (const Sightline& line : sightlines) total += line.survey.exposure.value_or(0);
  return total;
}

std::vector<std::vector<std::size_t>> lines_by_log(const Scene& scene) {
  std::map<const Log*, std::size_t> numbers;
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < scene.sightlines.size(); ++i) {
    const Survey& survey = scene.sightlines[i].survey;
    if (!survey.has_log()) continue;
    const std::size_t group =
        numbers.emplace(survey.observing().log.get(), groups.size()).first->second;
    groups.resize(numbers.size());
    groups[group].push_back(i);
  }
  return groups;
}

std::vector<Sightline> lines_at(const Scene& scene, const std::vector<std::size_t>& places) {
  std::vector<Sightline> lines;
  lines.reserve(places.size());
  for (const std::size_t i : places) lines.push_back(scene.sightlines[i]);
  return lines;
}

std::vector<std::string> bands_of(const Scene& scene) {
  std::set<std::string> bands;
  for (const std::vector<std::size_t>& group : lines_by_log(scene)) {
    const Log& log = *scene.sightlines[group[0]].survey.observing().log;
    bands.insert(log.bands.begin(), log.bands.end());
  }
  return {bands.begin(), bands.end()};
}

}  // namespace machosim
