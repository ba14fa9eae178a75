#include "host/inference/sampling/sample_shares.h"

#include <algorithm>
#include <cmath>

namespace machosim {

namespace {

constexpr double kFewestShared = 4096;
/// A precision is given up if so many events give no detection.
constexpr double kMostUnseen = 1U << 22U;

}  // namespace

SampleShares::SampleShares(std::span<const Stratum* const> pilot, std::span<const double> costs,
                           double precision)
    : precision_(precision) {
  struct Pool {
    double whole = 0, squares = 0;  ///< the second is Σ whole × ⟨w²⟩
    WeightSums sums{};
  };
  std::vector<Pool> pools(pilot.size() / costs.size());
  double events = 0;
  for (std::size_t i = 0; i < pilot.size(); ++i) {
    const Stratum& own = *pilot[i];
    if (own.samples == 0) continue;
    const WeightSums sums = own.counts.total();
    Pool& pool = pools[i % pools.size()];
    pool.whole += own.whole;
    pool.squares += own.whole * sums.squares / static_cast<double>(own.samples);
    pool.sums += sums;
    events += own.whole * sums.weights / static_cast<double>(own.samples);
  }

  double sum = 0;
  double spread = 0;
  for (std::size_t i = 0; i < pilot.size(); ++i) {
    const Stratum& own = *pilot[i];
    const Pool& pool = pools[i % pools.size()];
    // A short pilot says little of one line, so each also has two of its population's detections.
    const double borrowed = 2 * std::pow(pool.sums.grain(), 2);
    const double samples_for_those = pool.squares > 0 ? borrowed * pool.whole / pool.squares : 0;
    const double square = (own.counts.total().squares + borrowed) /
                          std::max(static_cast<double>(own.samples) + samples_for_those, 1.0);
    const double root_cost = std::sqrt(costs[i / pools.size()]);
    sum += shares_.emplace_back(own.whole * std::sqrt(square) / root_cost);
    spread += own.whole * std::sqrt(square) * root_cost;
  }
  for (double& share : shares_) share = share > 0 ? share / sum : 0;
  const double needed = events > 0 ? sum * spread / std::pow(precision * events, 2) : 0;
  total_ = std::clamp(needed, kFewestShared, 1e11);
}

std::uint64_t SampleShares::samples_of(std::size_t stratum) const {
  return shares_[stratum] > 0 ? std::max<std::uint64_t>(std::llround(total_ * shares_[stratum]), 2)
                              : 0;
}

bool SampleShares::raise(const Detections& so_far, double most_samples) {
  if (total_ >= (so_far.events > 0 ? most_samples : std::min(most_samples, kMostUnseen)) ||
      so_far.variance == 0)
    return false;
  const double shortfall =
      so_far.events > 0 ? so_far.variance / std::pow(precision_ * so_far.events, 2) : HUGE_VAL;
  if (shortfall < 1) return false;
  total_ = std::min(total_ * std::clamp(1.2 * shortfall, 1.5, 8.0), most_samples);
  return true;
}

Detections shared_total(std::span<const Stratum* const> strata) {
  WeightSums all;
  for (const Stratum* const own : strata) all += own->counts.total();
  Detections total;
  double coarsest = 0;
  for (const Stratum* const own : strata) {
    if (own->samples == 0) continue;
    const auto samples = static_cast<double>(own->samples);
    Detections found(own->counts, own->samples, own->whole);
    found.variance =
        std::pow(own->whole * detected_share(own->counts.total(), own->samples, 0).second, 2) *
        samples / (samples - 1);
    total += found;
    coarsest = std::max(coarsest, own->whole / samples * all.grain());
  }
  total.variance += coarsest * coarsest;
  return total;
}

}  // namespace machosim
