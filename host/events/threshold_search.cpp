#include "host/events/threshold_search.h"

#include <algorithm>
#include <cmath>

#include "host/model/sources/magnification.h"
#include "host/model/survey/statistics.h"
#include "host/support/errors.h"

namespace machosim {
namespace {

/// Past 6.6 a point is magnified by under 0.1%, and no visit is significant.
constexpr std::array kLadder{1.0,  1.5,  2.0,  3.0,  4.5,   6.6,   10.0,
                             15.0, 20.0, 30.0, 50.0, 100.0, 300.0, 1000.0};

/// Spread evenly from the least visited line to the most.
std::vector<Sightline> representatives(std::span<const Sightline> all, const Log& log) {
  constexpr std::size_t kMostLines = 4;
  std::vector<std::pair<std::size_t, std::size_t>> visited;  // a line's visits, and its place
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (const std::size_t visits = log.count_toward(all[i].direction); visits > 0)
      visited.emplace_back(visits, i);
  }
  std::sort(visited.begin(), visited.end());
  // The last of each group stands for it, since more visits reach wider events.
  const std::size_t groups = std::min(visited.size(), kMostLines);
  std::vector<Sightline> lines;
  for (std::size_t group = 0, next = 0; group < groups; ++group) {
    double stars = 0;
    for (; next < (group + 1) * visited.size() / groups; ++next)
      stars += all[visited[next].second].survey.stars.value_or(1);
    lines.push_back(all[visited[next - 1].second]);
    lines.back().survey.stars = stars;
  }
  return lines;
}

/// Δχ² is at most (A - 1)² Σ (F/σ)², for the brightest star.
double least_excess_for(const Sightline& line) {
  const Observing& observing = line.survey.observing();
  const double faintness = line.sources.stars->brightest / flux_of(kUnitMagnitude);
  double weight = 0;
  for (const Visit& visit : observing.log->toward(line.direction)) {
    const double depth = visit.depth_flux * faintness;
    weight += 1 / (depth * (0.04 - observing.gamma + observing.gamma * depth) +
                   observing.floor * observing.floor);
  }
  const auto& least = observing.cuts.least.of;
  bool needs_visits = false;
  for (std::size_t i = 0; i < kStatisticRows.size(); ++i)
    needs_visits = needs_visits || (kStatisticRows.at(i).is_count && std::span(least)[i] > 0);
  return std::max(std::sqrt(least[kernel::kDeltaChiSquare] / weight), needs_visits ? 1e-3 : 0);
}

}  // namespace

ThresholdSearch::ThresholdSearch(std::span<const Sightline> lines, kernel::Backend& backend,
                                 Monitor monitor)
    : is_seeking_(lines[0].survey.seeks_threshold()),
      are_finite_(lines[0].sources.are_finite()),
      backend_(backend),
      monitor_(std::move(monitor)),
      lines_(representatives(lines, *lines[0].survey.observing().log)),
      ladder_{is_seeking_ ? 1 : lines[0].threshold} {
  for (const double threshold : kLadder) {
    if (threshold > 1.1 * ladder_[0] && (!are_finite_ || kFiniteSourceThresholds.holds(threshold)))
      ladder_.push_back(threshold);
  }
  for (const Sightline& line : lines_)
    least_excess_ = std::min(least_excess_, least_excess_for(line));
  if (least_excess_ == 0 && is_seeking_)
    throw InputError("--threshold auto needs a cut above 0, since events of any width pass these.");
}

const std::deque<LineVisits>& ThresholdSearch::rung_at(std::size_t rung) {
  while (rungs_.size() <= rung) {
    std::deque<LineVisits>& made = rungs_.emplace_back();
    for (Sightline line : lines_) {
      line.threshold = ladder_[rungs_.size() - 1];
      made.emplace_back(std::move(line));
    }
  }
  return rungs_[rung];
}

ThresholdSearch::Shell ThresholdSearch::measure(std::size_t rung, const Adder& add, double within) {
  // One detected sample should stand for no more than this share of the detected events.
  const double grain = is_seeking_ ? 5e-4 : 2.5e-3;
  const std::uint64_t most_samples = is_seeking_ ? 1U << 18U : 1U << 14U;
  constexpr std::uint64_t kMostCost = 1U << 30U;
  const std::optional<double> inner = rung > 0 ? std::optional(ladder_[rung - 1]) : std::nullopt;
  struct Judged {
    const JudgedEvents* events;
    double whole;  ///< that the survey would have
    std::uint64_t cost, samples = 0, count = 0;

    [[nodiscard]] double worth() const { return whole / static_cast<double>(samples); }
  };
  std::deque<JudgedEvents> owned;
  std::vector<Judged> all;
  for (const LineVisits& visits : rung_at(rung)) {
    const std::size_t first = owned.size();
    add(visits, rung + 1,
        owned);  // a seed for each rung, so that the shells' errors are independent
    for (std::size_t i = first; i < owned.size(); ++i) {
      const double whole = visits.line.survey.stars.value_or(1) * owned[i].rough_rate(backend_);
      if (whole > 0) all.push_back({&owned[i], whole, visits.cost()});
    }
  }
  Shell shell;
  for (bool wants_more = true; wants_more;) {
    // A large shell needs only 400 events of its own.
    const double coarsest = grain * within + 2.5e-3 * shell.events;
    shell = {};
    wants_more = false;
    for (Judged& part : all) {
      monitor_.stop_if_interrupted();
      const bool is_coarse = part.samples == 0 || part.worth() > coarsest;
      if (is_coarse &&
          part.samples < std::min(most_samples, kMostCost / part.cost) / lines_.size() + 1) {
        const kernel::Range range{part.samples, std::max<std::uint64_t>(part.samples, 256)};
        const DetectionCounts counts = part.events->counts(backend_, range, inner);
        part.count += inner ? counts.in_shell : counts.detected();
        part.samples += range.count;
        wants_more = true;
      } else if (is_coarse) {
        shell.is_well_sampled = false;
      }
      shell.count += part.count;
      shell.events += part.worth() * static_cast<double>(part.count);
      shell.variance += part.worth() * part.worth() * static_cast<double>(part.count);
    }
  }
  return shell;
}

Width ThresholdSearch::search(const Adder& add) {
  if (least_excess_ == 0) return {ladder_[0], 1, 0};
  std::vector<Shell> shells;
  double total = 0;
  for (std::size_t rung = 0; rung < ladder_.size(); ++rung) {
    if (rung > 0) {
      const Shell& last = shells.back();
      // Parallax can bring a lens nearer than its u_0, but that passage has a t_0 of its own. A
      // shell past the bound would only count such lenses again.
      const bool is_past_bound = excess_magnification(ladder_[rung - 1]) < least_excess_;
      // A wider shell can admit larger sources, but of points it has only weaker events.
      const bool has_run_out = !are_finite_ && rung > 1 && last.count == 0 && last.is_well_sampled;
      if (is_past_bound || has_run_out) break;
    }
    total += shells.emplace_back(measure(rung, add, total)).events;
  }
  for (std::size_t rung = 0;; ++rung) {
    Width width{ladder_[rung]};
    if (total == 0) return width;
    double variance = 0;
    for (const Shell& shell : std::span(shells).subspan(rung + 1)) {
      width.uncounted += shell.events / total;
      variance += shell.variance;
    }
    // The last shell of the whole ladder stands for what lies beyond it.
    const bool is_last = rung + 1 == ladder_.size();
    if (is_last && rung > 0) width.uncounted = shells[rung].events / total;
    width.error = std::sqrt(variance) / total * (1 - width.uncounted);
    const double most = width.uncounted + 2 * std::sqrt(variance) / total;
    if (!is_seeking_ || is_last || most < Width::kMostUncounted) return width;
  }
}

Width ThresholdSearch::for_lenses(const std::vector<Lenses>& parts) {
  return search([&](const LineVisits& visits, std::uint64_t seed, auto& events) {
    for (const Lenses& lenses : parts)
      events.emplace_back(visits, lenses, std::vector<double>{1, 10}, seed);
  });
}

Width ThresholdSearch::for_duration(double days) {
  return search([&](const LineVisits& visits, std::uint64_t seed, auto& events) {
    events.emplace_back(visits, days, kernel::Stream{seed, 0});
  });
}

std::optional<Width> settle_threshold(Scene& scene, kernel::Backend& backend,
                                      const Monitor& monitor) {
  std::optional<Width> worst;
  for (const std::vector<std::size_t>& group : lines_by_log(scene)) {
    const Width width =
        ThresholdSearch(lines_at(scene, group), backend, monitor).for_lenses(scene.model.parts());
    for (const std::size_t i : group) scene.sightlines[i].threshold = width.threshold;
    if (!worst || width.uncounted > worst->uncounted) worst = width;
  }
  if (worst && worst->is_too_narrow())
    monitor.warn(narrowness_note(*worst, scene.any(&Survey::seeks_threshold)));
  return worst;
}

}  // namespace machosim
