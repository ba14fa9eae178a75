#include "host/inference/observed_counts.h"

#include <algorithm>
#include <deque>

#include "host/analytic/mass_scan.h"
#include "host/support/stopwatch.h"

namespace machosim {
namespace {

/// Some populations on one line, each with the events that it would give if all were detected.
using Expectations = std::vector<std::pair<Lenses, double>>;

Detections observe_parts(const WatchedLine& watched, Expectations parts, const Judging& judging,
                         std::uint64_t fewest, kernel::Backend& backend, const Monitor& monitor,
                         std::vector<std::string>& disagreements) {
  std::erase_if(parts, [](const auto& part) { return part.second == 0; });
  if (parts.empty() || watched.tables.visits().empty()) return {};
  std::deque<ObservedLenses> observed;
  std::vector<std::vector<std::uint64_t>> counts(parts.size());
  for (const auto& [lenses, whole] : parts)
    observed.emplace_back(watched, lenses, std::vector<double>{1, 10}, judging.seed);
  const auto judge = [&](kernel::Range samples) {
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const std::vector<std::uint64_t> more = observed[i].counts(backend, samples);
      counts[i].resize(more.size());
      std::transform(more.begin(), more.end(), counts[i].begin(), counts[i].begin(), std::plus());
    }
  };
  const auto so_far = [&](std::uint64_t samples) {
    Detections all;
    for (std::size_t i = 0; i < parts.size(); ++i)
      all += Detections(counts[i], samples, parts[i].second);
    return all;
  };
  const std::uint64_t samples =
      judging.carry_out(judge, so_far, fewest, event_cost(watched.tables.visits().size()), monitor);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    std::vector<std::string> own = observed[i].recheck(backend, samples, 2e5);
    if (counts[i].back() > 0)
      own.push_back(fmt::format("{} events had a weight beyond its bound", counts[i].back()));
    for (const std::string& disagreement : own)
      disagreements.push_back(fmt::format("for {} toward {}, {}", parts[i].first.name,
                                          watched.line.name, disagreement));
  }
  return so_far(samples);
}

}  // namespace

Judging::Judging(const Options& options)
    : plan(read_plan(options)),
      may_sample_more(!options.has("samples") && !options.has("precision")),
      seed(read_seed(options).value_or(fresh_seed())) {
  if (plan.sequence == Sequence::kSobol)
    throw InputError(
        "--sequence sobol does not apply to judging events, which are independent. Use philox.");
}

std::uint64_t Judging::carry_out(const std::function<void(kernel::Range)>& judge,
                                 const std::function<Detections(std::uint64_t)>& so_far,
                                 std::uint64_t fewest, std::uint64_t cost,
                                 const Monitor& monitor) const {
  constexpr std::uint64_t kMostTimesMore = 16;
  std::uint64_t piece = std::max<std::uint64_t>((1U << 22U) / cost, 256);
  std::uint64_t samples = 0;
  for (std::uint64_t goal = plan.precision ? 1U << 14U : plan.samples;; goal *= 2) {
    while (samples < goal) {
      monitor.stop_if_interrupted();
      const Stopwatch watch;
      const kernel::Range range{samples, std::min(piece, goal - samples)};
      judge(range);
      samples += range.count;
      if (range.count == piece && watch.seconds() < 0.05) piece *= 4;
    }
    const Detections found = so_far(samples);
    const bool wants_more =
        plan.precision
            ? found.error() > *plan.precision * found.events && 2 * goal <= plan.samples &&
                  (found.count > 0 || samples < kMostUndetected)
            : may_sample_more && found.count < fewest && samples < kMostTimesMore * plan.samples;
    if (!wants_more) return samples;
  }
}

MassCounts observe_over_masses(const Scene& scene, const std::vector<double>& masses,
                               const Judging& judging, kernel::Backend& backend,
                               const Monitor& monitor) {
  const std::vector<double> factors = log_factors(scene.model, masses);
  const std::size_t lines = scene.sightlines.size();
  const std::uint64_t fewest = (100 + lines - 1) / lines;
  MassCounts total{.dark = {}, .detections = std::vector<Detections>(masses.size())};
  for (std::size_t field = 0; field < lines; ++field) {
    const Sightline& line = scene.sightlines[field];
    const WatchedLine watched(scene.model, line);
    const double exposure = line.exposure.value_or(0);
    Expectations dark;
    Expectations stellar;
    std::vector<analytic::MassScan> scans;
    for (Lenses& lenses : scene.model.parts()) {
      if (lenses.dark) {
        lenses.fraction = 1;
        scans.emplace_back(scene.model, lenses, line,
                           analytic::Bounds{factors.front(), factors.back()});
        dark.emplace_back(lenses, 0);
      } else {
        stellar.emplace_back(lenses, exposure * analytic::predict(scene.model, lenses, line).rate);
      }
    }
    total.stellar_detections +=
        observe_parts(watched, stellar, judging, fewest, backend, monitor, total.disagreements);
    for (std::size_t m = 0; m < masses.size(); ++m) {
      monitor.part(field, lines)
          .progress(static_cast<double>(m) / static_cast<double>(masses.size()));
      for (std::size_t i = 0; i < dark.size(); ++i) {
        dark[i].first.log_mass_factor = factors[m];
        dark[i].second = exposure * scans[i].detected_rate(factors[m]);
      }
      total.detections[m] +=
          observe_parts(watched, dark, judging, fewest, backend, monitor, total.disagreements);
    }
  }
  for (const Detections& detections : total.detections) total.dark.push_back(detections.events);
  total.stellar = total.stellar_detections.events;
  return total;
}

}  // namespace machosim
