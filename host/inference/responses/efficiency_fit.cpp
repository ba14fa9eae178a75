#include "host/inference/responses/efficiency_fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace machosim {
namespace {

/// Each is one over the variance that is expected of a difference in ln ε between bins.
constexpr double kBendPenalty = 2000;   // a second derivative of about 2
constexpr double kShapePenalty = 1000;  // a slope that changes by 0.3 as ln m does by 1
constexpr double kSlopePenalty = 20;    // levels ε off within an e-fold of the last event
/// These two only keep ε finite where nothing is detected. Together they are worth about 0.1 event.
constexpr double kLevelPenalty = 0.02, kRidge = 1e-4;

/// A symmetric, positive matrix with few diagonals.
class BandMatrix {
 public:
  BandMatrix(std::size_t size, std::size_t width) : width_(width), cells_(size * (width + 1)) {}

  /// Below the diagonal, or on it.
  double& at(std::size_t row, std::size_t column) { return cells_[(row + 1) * width_ + column]; }

  /// By Cholesky's method, which overwrites the matrix. `x` is the right side, and becomes the
  /// solution.
  void solve(std::vector<double>& x) {
    for (std::size_t row = 0; row < x.size(); ++row) {
      const std::size_t first = row - std::min(row, width_);
      for (std::size_t column = first; column <= row; ++column) {
        const double rest = at(row, column) - std::inner_product(&at(row, first), &at(row, column),
                                                                 &at(column, first), 0.0);
        at(row, column) = column < row ? rest / at(column, column) : std::sqrt(rest);
      }
      x[row] = (x[row] - std::inner_product(&at(row, first), &at(row, row), &x[first], 0.0)) /
               at(row, row);
    }
    for (std::size_t row = x.size(); row-- > 0;) {
      x[row] /= at(row, row);
      for (std::size_t column = row - std::min(row, width_); column < row; ++column)
        x[column] -= at(row, column) * x[row];
    }
  }

 private:
  std::size_t width_;
  std::vector<double> cells_;
};

/// The unknowns run through the masses first, and then the bins. One step of Newton's method.
class NewtonStep {
 public:
  NewtonStep(const std::vector<double>& logs, std::size_t masses)
      : logs_(logs), slope_(logs.size()), curvature_(logs.size(), 2 * masses) {}

  void add_count(std::size_t i, double detected, double expected) {
    const double mean = expected * std::exp(logs_[i]);
    slope_[i] += detected - mean;
    curvature_.at(i, i) += mean;
  }

  /// weight/2 × (Σ factor × unknown)², with the places rising.
  void add_penalty(double weight, std::initializer_list<std::pair<std::size_t, double>> terms) {
    double sum = 0;
    for (const auto& [place, factor] : terms) sum += factor * logs_[place];
    for (const auto& [row, factor] : terms) {
      slope_[row] -= weight * factor * sum;
      for (const auto& [column, other] : terms) {
        if (column <= row) curvature_.at(row, column) += weight * factor * other;
      }
    }
  }

  std::vector<double> solve() {
    curvature_.solve(slope_);
    return std::move(slope_);
  }

 private:
  const std::vector<double>& logs_;
  std::vector<double> slope_;
  BandMatrix curvature_;
};

/// One mass's bins, as counts of equal events.
struct BinCounts {
  std::vector<double> detected, expected;
};

/// Weighted events count as the equal ones that would have the same error. Their weight changes
/// slowly with t̂, so each bin's is taken from those around it.
BinCounts counts_of(const SampledEfficiency::Sample& sample) {
  constexpr int kReach = 4;
  constexpr int kBins = SampledEfficiency::kBins;
  std::vector<double> grains(kBins);
  std::vector<int> known;
  for (int bin = 0; bin < kBins; ++bin) {
    WeightSums near;
    for (int other = std::max(bin - kReach, 0); other <= std::min(bin + kReach, kBins - 1); ++other)
      near += sample.detected[other];
    if ((grains[bin] = near.grain(0)) > 0) known.push_back(bin);
  }
  BinCounts counts{{}, sample.expected};
  for (int bin = 0; bin < kBins; ++bin) {
    double grain = known.empty() ? 1 : grains[bin];
    if (grain == 0) {
      // Toward the common durations, the draws thin out about as fast as the events grow.
      const int nearest =
          std::ranges::min(known, {}, [bin](int other) { return std::abs(other - bin); });
      const double growth = std::fmax(sample.expected[bin] / sample.expected[nearest], 1.0);
      grain = std::min(grains[nearest] * growth, std::max(grains[nearest], 1.0));
    }
    counts.detected.push_back(sample.detected[bin].weights / grain);
    counts.expected[bin] /= grain;
  }
  return counts;
}

/// Counts of unequal weight do not keep their total by themselves.
void keep_total(const SampledEfficiency::Sample& sample, int first, std::vector<double>& logs) {
  WeightSums all;
  double fitted = 0;
  for (std::size_t bin = 0; bin < logs.size(); ++bin) {
    all += sample.detected[first + bin];
    fitted += sample.expected[first + bin] * std::exp(logs[bin]);
  }
  if (all.weights == all.squares || !(fitted > 0)) return;
  for (double& value : logs) value += std::log(all.weights / fitted);
}

}  // namespace

std::vector<std::vector<double>> fit_log_efficiency(
    std::span<const SampledEfficiency::Sample> samples, int first, int end) {
  const std::size_t masses = samples.size();
  const auto bins = static_cast<std::size_t>(end - first);
  const double spacing = masses > 1 ? std::max(samples[1].log_mass - samples[0].log_mass, 0.01) : 1;
  std::vector<BinCounts> counts;
  for (const SampledEfficiency::Sample& sample : samples) counts.push_back(counts_of(sample));
  std::vector<double> logs(masses * bins);
  for (std::size_t m = 0; m < masses; ++m) {
    const auto total = [](const std::vector<double>& own) {
      return std::reduce(own.begin(), own.end(), 0.1);
    };
    for (std::size_t bin = 0; bin < bins; ++bin)
      logs[bin * masses + m] = std::log(total(counts[m].detected) / total(counts[m].expected));
  }
  for (int round = 0; round < 100; ++round) {
    NewtonStep step(logs, masses);
    for (std::size_t i = 0; i < logs.size(); ++i) {
      const std::size_t m = i % masses;
      const std::size_t bin = i / masses;
      step.add_count(i, counts[m].detected[first + bin], counts[m].expected[first + bin]);
      step.add_penalty(kRidge / static_cast<double>(bins), {{i, 1}});
      if (bin > 0) step.add_penalty(kSlopePenalty, {{i - masses, -1}, {i, 1}});
      if (bin > 1) step.add_penalty(kBendPenalty, {{i - 2 * masses, 1}, {i - masses, -2}, {i, 1}});
      if (m > 0) step.add_penalty(kLevelPenalty / static_cast<double>(bins), {{i - 1, -1}, {i, 1}});
      if (m > 0 && bin > 0)
        step.add_penalty(kShapePenalty / spacing,
                         {{i - masses - 1, 1}, {i - masses, -1}, {i - 1, -1}, {i, 1}});
    }
    const std::vector<double> change = step.solve();
    const auto [lowest, highest] = std::ranges::minmax(change);
    // Upward, the exponential outruns Newton's parabola.
    const double share = 1 / std::max(highest / 1.5, 1.0);
    for (std::size_t i = 0; i < logs.size(); ++i) logs[i] += share * change[i];
    if (std::max(-lowest, highest) < 1e-4) break;
  }
  std::vector<std::vector<double>> fitted(masses);
  for (std::size_t i = 0; i < logs.size(); ++i) fitted[i % masses].push_back(logs[i]);
  for (std::size_t m = 0; m < masses; ++m) keep_total(samples[m], first, fitted[m]);
  return fitted;
}

}  // namespace machosim
