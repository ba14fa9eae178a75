#include "host/events/judged_events.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/analytic/low_masses.h"
#include "host/events/light_curve_check.h"
#include "host/model/sources/magnification.h"

namespace machosim {

const ExactLightCurves& LineVisits::curves() const {
  std::call_once(has_curves_, [this] { curves_.emplace(line, tables.visits()); });
  return *curves_;
}

Sightline LineVisits::line_at(double threshold) const {
  Sightline copy = line;
  copy.threshold = threshold;
  return copy;
}

JudgedEvents::JudgedEvents(const LineVisits& visits, const Lenses& lenses,
                           std::vector<double> edges, std::uint64_t seed,
                           std::optional<double> threshold)
    : JudgedEvents(visits, lenses,
                   Sampler(lenses, visits.line_at(threshold.value_or(visits.line.threshold)),
                           std::move(edges), seed, Sequence::kPhilox, Aim::kCatalog)) {}

JudgedEvents::JudgedEvents(const LineVisits& visits, Lenses lenses, Sampler sampler)
    : visits_(&visits),
      lenses_(std::move(lenses)),
      sampler_(std::move(sampler)),
      threshold_(sampler_->scales().threshold),
      problem_(sampler_->problem()),
      survey_(visits.tables.for_lenses(*sampler_, analytic::LowMassLimit(visits.line).mass)) {}

JudgedEvents::JudgedEvents(const LineVisits& visits, double einstein_days, kernel::Stream stream,
                           std::optional<double> threshold)
    : visits_(&visits),
      threshold_(threshold.value_or(visits.line.threshold)),
      problem_{{}, stream, nullptr},
      survey_(visits.tables.for_duration(einstein_days, threshold_)) {}

void JudgedEvents::leave_out(double inner) {
  survey_.inner_excess = static_cast<float>(excess_magnification(inner));
}

std::vector<DetectionCounts> count_together(
    kernel::Backend& backend, std::span<const std::pair<const JudgedEvents*, kernel::Range>> all) {
  std::vector<kernel::Request> requests;
  requests.reserve(all.size());
  for (const auto& [events, samples] : all)
    requests.push_back(events->request(events->is_blind() ? kernel::Range{} : samples));
  std::vector<DetectionCounts> counts;
  for (kernel::Counts& sums : backend.observe(requests))
    counts.push_back({kernel::tier_count(requests[counts.size()].survey), std::move(sums)});
  return counts;
}

std::vector<kernel::Event> events_of(kernel::Backend& backend, const kernel::Request& request) {
  if (request.survey.fixed_days == 0) return backend.accepted(request.problem, request.samples);
  std::vector<kernel::Event> events(request.samples.count);
  for (std::size_t i = 0; i < events.size(); ++i) events[i].index = request.samples.first + i;
  return events;
}

DetectionCounts JudgedEvents::counts(kernel::Backend& backend, kernel::Range samples) const {
  return count_together(backend, std::array{std::pair(this, samples)})[0];
}

bool JudgedEvents::fits(const DetectionCounts& stored) const {
  return stored.tiers == kernel::tier_count(survey_) &&
         stored.sums.size() == kernel::count_size(survey_);
}

double JudgedEvents::rough_rate(kernel::Backend& backend) const {
  if (is_blind()) return 0;
  if (!sampler_) return threshold_;
  constexpr std::uint64_t kEnoughKept = 400;
  constexpr std::uint64_t kMostCandidates = 1U << 20U;
  std::uint64_t candidates = 0;
  std::uint64_t kept = 0;
  for (std::uint64_t more = 2048; kept < kEnoughKept && candidates < kMostCandidates;
       more = candidates) {
    kept += backend.events(problem_, {candidates, more}).size();
    candidates += more;
  }
  return sampler_->scales().event_rate * static_cast<double>(kept) /
         static_cast<double>(candidates);
}

std::vector<std::string> JudgedEvents::recheck(kernel::Backend& backend, std::uint64_t samples,
                                               double effort) const {
  if (is_blind() || effort == 0) return {};
  const Sightline line = visits_->line_at(threshold_);
  const Season season = line.survey.observing().season;
  const kernel::Range first{
      0, std::min(samples, static_cast<std::uint64_t>(effort) / cost() / 8 + 16)};
  const std::vector<kernel::Event> events = events_of(backend, request(first));
  std::optional<EventBuilder> build;
  if (sampler_ && lenses_) build.emplace(*lenses_, line, *sampler_, season);

  const std::vector<kernel::Judgement> judgements = backend.judge(problem_, survey_, events, true);
  LightCurveCheck check(line, visits_->curves(), effort);
  for (std::size_t i = 0; i < events.size() && !check.is_done(); ++i) {
    LensingEvent event{};
    event.t_hat = 2.0 * survey_.fixed_days;
    event.threshold = threshold_;
    if (survey_.importance.bound == 0) {
      if (build) event = (*build)(events[i]);
      draw_peak(problem_.stream, season, events[i].index, event);
    } else {
      const kernel::Passage passage = kernel::passage_of(problem_, survey_, events[i]);
      if (passage.weight == 0) continue;
      if (build) event = (*build)(events[i].index, passage);
      event.u_0_signed = event.threshold * passage.share;
      event.t_0 = passage.date;
    }
    event.index = events[i].index;
    event.judgement = judgements[i];
    check.offer(event, problem_.stream);
  }

  std::vector<std::string> disagreements = check.disagreements();
  const std::uint64_t counted = counts(backend, first).detected();
  const std::uint64_t judged = std::ranges::count_if(judgements, &kernel::Judgement::is_detected);
  if (counted != judged) {
    disagreements.push_back(
        fmt::format("of the first {} events, {} are counted as detected, but {} pass when they are "
                    "judged in full",
                    first.count, counted, judged));
  }
  return disagreements;
}

}  // namespace machosim
