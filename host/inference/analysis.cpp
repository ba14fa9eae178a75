#include "host/inference/analysis.h"

#include "host/inference/responses/mass_counts.h"
#include "host/support/errors.h"

namespace machosim {

void Analysis::sample(std::span<const double> values, std::optional<Allowed> also,
                      const Monitor& monitor) {
  const Scene scene = parameters.scene_at(values);
  if (!scene.any(&Survey::has_log)) return;
  Allowed range = also.value_or(Allowed{HUGE_VAL, 0});
  if (!events.empty()) {
    constexpr double kMargin = 10;
    const SurveyResponse bare(scene, {}, {.interrupted = monitor.interrupted}, sampling.threads);
    const auto [shortest, longest] = std::ranges::minmax(events, {}, &ObservedEvent::that);
    range = {std::min(range.low, std::exp(bare.log_mass_for(std::log(shortest.that))) / kMargin),
             std::max(range.high, std::exp(bare.log_mass_for(std::log(longest.that))) * kMargin)};
  }
  samples = sample_survey(
      scene, request_between(range.low, range.high, static_cast<double>(events.size())), sampling,
      monitor);
  const auto is_none = [](const Detections& found) { return found.count == 0; };
  if (!scene.any(&Survey::has_table) && std::ranges::all_of(samples.dark, is_none))
    throw InputError(
        "the log detects none of the dark lenses' events that were judged. Loosen the cuts, or "
        "raise --samples.");
}

void Analysis::warn_of_unseen_events(const Monitor& monitor) const {
  if (samples.is_empty()) return;
  const auto unseen = std::ranges::count_if(events, [this](const ObservedEvent& event) {
    const std::vector<SampledEfficiency>& own = samples.efficiencies[event.field];
    return !own.empty() && std::ranges::none_of(own, [&](const SampledEfficiency& efficiency) {
      return efficiency.has_seen(std::log(event.that));
    });
  });
  if (unseen == 0) return;
  monitor.warn(
      fmt::format("{} of the {} events have a duration at which the log detected no judged event, "
                  "so the efficiency there is a guess. "
                  "Check them and their unit, or raise --samples.",
                  unseen, events.size()));
}

bool Analysis::may_hold_wrong_efficiency() const {
  return std::ranges::any_of(parameters.scene_at(parameters.start()).sightlines,
                             [](const Sightline& line) {
                               return line.survey.has_log() &&
                                      (line.sources.are_finite() || line.survey.observing().earth);
                             });
}

void Analysis::check_held_efficiencies(const std::vector<double>& centre,
                                       std::span<const Allowed> intervals, double mass,
                                       const Monitor& monitor) const {
  if (intervals.empty() || !may_hold_wrong_efficiency()) return;
  const Monitor quiet{.interrupted = monitor.interrupted};
  const double node = samples.masses[samples.nearest(mass)];
  double worst = 0;
  std::string where;
  for (std::size_t end = 0; end < 2 * intervals.size(); ++end) {
    std::vector<double> values = centre;
    values[end / 2] = end % 2 == 0 ? intervals[end / 2].low : intervals[end / 2].high;
    std::optional<Scene> scene;
    try {
      scene = parameters.scene_at(values);
    } catch (const InputError&) {
      continue;  // each number is in its own range, but they do not go together
    }
    const SurveySamples fresh =
        sample_survey(*scene, {.masses = {node}, .measures_widths = false}, sampling, quiet);
    const MassCounts counts = count_over_masses(*scene, fresh, quiet, sampling.threads);
    const SurveyResponse held = response_at(values, quiet, {node, node});
    const auto compare = [&](double found, double expected, const Detections& own,
                             const Detections& first) {
      const double change = std::abs(found - expected);
      if (change <= 4 * std::hypot(own.error(), first.error() * expected / first.events) ||
          !(change > worst * expected))
        return;
      worst = change / expected;
      where = parameters.text_of(values);
    };
    compare(counts.dark[0], held.expected_events(std::log(node)), fresh.dark[0],
            samples.dark[samples.nearest(mass)]);
    compare(counts.stellar, held.stellar_events(), fresh.stellar, samples.stellar);
  }
  if (worst < 0.02) return;
  monitor.warn(
      fmt::format("the log's efficiency at each duration and mass is held as the free numbers "
                  "change, but at {} that puts the count off by {:.0f}%. "
                  "What rests on those numbers is off too.",
                  where, 100 * worst));
}

}  // namespace machosim
