#include "host/events/judged_events.h"

#include <fmt/core.h>

#include <algorithm>

#include "host/analytic/low_masses.h"
#include "host/events/light_curve_check.h"
#include "host/model/sources/magnification.h"

namespace machosim {

JudgedEvents::JudgedEvents(const LineVisits& visits, Lenses lenses, std::vector<double> edges,
                           std::uint64_t seed)
    : visits_(visits),
      lenses_(std::move(lenses)),
      sampler_(std::in_place, *lenses_, visits.line, std::move(edges), seed, Sequence::kPhilox,
               Aim::kCatalog),
      problem_(sampler_->problem()),
      survey_(visits.tables.for_lenses(*sampler_, analytic::LowMassLimit(visits.line).mass)) {}

JudgedEvents::JudgedEvents(const LineVisits& visits, double einstein_days, kernel::Stream stream)
    : visits_(visits),
      problem_{{}, stream, nullptr},
      survey_(visits.tables.for_duration(einstein_days)) {}

DetectionCounts JudgedEvents::counts(kernel::Backend& backend, kernel::Range samples,
                                     std::optional<double> inner) const {
  kernel::Observation survey = survey_;
  if (inner) survey.inner_excess = static_cast<float>(excess_magnification(*inner));
  return DetectionCounts(is_blind() ? std::vector<std::uint64_t>(kernel::count_size(survey))
                                    : backend.observe(problem_, survey, samples));
}

double JudgedEvents::rough_rate(kernel::Backend& backend) const {
  if (is_blind()) return 0;
  if (!sampler_) return visits_.line.threshold;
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
  if (is_blind()) return {};
  const Sightline& line = visits_.line;
  const Season season = line.survey.observing().season;
  const kernel::Range first{
      0, std::min(samples, static_cast<std::uint64_t>(effort) / visits_.cost() / 8 + 16)};
  std::vector<kernel::Event> events(first.count);
  for (std::size_t i = 0; i < events.size(); ++i) events[i].index = i;
  std::optional<EventBuilder> build;
  if (sampler_ && lenses_) {
    events = backend.accepted(problem_, first);
    build.emplace(*lenses_, line, *sampler_, season);
  }
  const std::vector<kernel::Judgement> judgements = backend.judge(problem_, survey_, events);

  LightCurveCheck check(line, visits_.curves, effort);
  for (std::size_t i = 0; i < events.size() && !check.is_done(); ++i) {
    LensingEvent event = build ? (*build)(events[i]) : LensingEvent();
    if (!build) {
      event.t_hat = 2.0 * survey_.fixed_days;
      event.threshold = line.threshold;
      draw_peak(problem_.stream, season, i, event);
    }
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
