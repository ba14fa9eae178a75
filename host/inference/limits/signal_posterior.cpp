#include "host/inference/limits/signal_posterior.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "host/analytic/numerics/quadrature.h"

namespace machosim {

/// For a known background ln L is concave, so panels as wide as its peak serve everywhere. An
/// uncertain one can stretch the peak into a plateau, so there they widen, and are adaptive.
SignalPosterior::SignalPosterior(const FractionLikelihood& likelihood, double negligible)
    : likelihood_(likelihood) {
  const double peak = likelihood.best_fraction() * likelihood.expected();
  highest_ = likelihood.at(peak / likelihood.expected());
  if (likelihood.has_known_background()) {
    const double width = likelihood.width_at(peak);
    edges_ = {peak};
    while (density(edges_[0]) > negligible) edges_[0] += 2 * width;
    while (edges_.back() > 0 && (edges_.back() > peak || density(edges_.back()) > negligible))
      edges_.push_back(std::max(edges_.back() - width, 0.0));
  } else {
    double width = 1;
    while (density(peak + 2 * width) > 0.1) width *= 2;
    edges_ = {peak};
    for (double step = 2 * width; density(edges_[0]) > negligible; step *= 2)
      edges_.insert(edges_.begin(), edges_[0] + step);
    for (double step = 2 * width; edges_.back() > 0; step *= 2)
      edges_.push_back(std::max(edges_.back() - step, 0.0));
  }
  for (std::size_t i = 1; i < edges_.size(); ++i)
    tails_.push_back(tails_.back() + integral(edges_[i], edges_[i - 1]));
}

double SignalPosterior::density(double signal) const {
  return std::exp(likelihood_.at(signal / likelihood_.expected()) - highest_);
}

double SignalPosterior::integral(double low, double high) const {
  // The floor spares the adaptive rule from resolving a tail that is nothing.
  const double floor = likelihood_.has_known_background() ? 0 : 1e-13;
  const analytic::Function f = [&](double signal) { return density(signal) + floor; };
  if (floor == 0 || low == high) return analytic::gauss(f, low, high);
  return std::max(analytic::integrate(f, std::array{low, high}, 1e-3) - floor * (high - low), 0.0);
}

double SignalPosterior::log_evidence() const {
  return highest_ + std::log(tails_.back() / likelihood_.expected());
}

double SignalPosterior::share_above(double signal) const {
  if (signal >= edges_.front()) return 0;
  if (signal <= edges_.back()) return 1;
  const auto i = std::ranges::lower_bound(edges_, signal, std::greater()) - edges_.begin() - 1;
  return (tails_[i] + integral(signal, edges_[i])) / tails_.back();
}

double SignalPosterior::limit(double confidence) const {
  const double wanted = (1 - confidence) * tails_.back();
  const auto i = std::ranges::upper_bound(tails_, wanted) - tails_.begin() - 1;
  return analytic::find_root(
      [&](double signal) { return tails_[i] + integral(signal, edges_[i]) - wanted; },
      edges_[i + 1], edges_[i]);
}

MixedLimit limit_over_models(std::span<const FractionLikelihood> models, double confidence,
                             double negligible) {
  std::vector<SignalPosterior> posteriors;
  std::vector<double> weights;
  double highest = -HUGE_VAL;
  for (const FractionLikelihood& model : models) {
    weights.push_back(posteriors.emplace_back(model, negligible).log_evidence());
    highest = std::max(highest, std::log(posteriors.back().largest_signal() / model.expected()));
  }
  const double heaviest = std::ranges::max(weights);
  double total = 0;
  double squares = 0;
  for (double& weight : weights) {
    total += weight = std::exp(weight - heaviest);
    squares += weight * weight;
  }
  const auto excess = [&](double log_fraction) {
    double above = 0;
    for (std::size_t i = 0; i < models.size(); ++i)
      above +=
          weights[i] * posteriors[i].share_above(std::exp(log_fraction) * models[i].expected());
    return above / total - (1 - confidence);
  };
  double lowest = highest - 1;
  for (double step = 1; excess(lowest) < 0; step *= 2)
    highest = std::exchange(lowest, lowest - step);
  return {std::exp(analytic::find_root(excess, lowest, highest)), total * total / squares};
}

}  // namespace machosim
