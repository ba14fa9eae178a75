#include "host/inference/fits/fraction_likelihood.h"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <numbers>

#include "host/analytic/numerics/quadrature.h"
#include "host/inference/limits/poisson_limit.h"
#include "host/inference/limits/signal_posterior.h"

namespace machosim {

FractionLikelihood::FractionLikelihood(double dark, double background, double error)
    : expected_(std::max(dark, kLeastExpected)),
      background_(background),
      error_(error),
      fixed_(-background) {}

void FractionLikelihood::add(double dark_rate, double background_rate, double events) {
  if (background_rate > 0) fixed_ += events * std::log(background_rate);
  add_relative(dark_rate, background_rate, events);
}

void FractionLikelihood::add_relative(double dark_rate, double background_rate, double events) {
  // The floor keeps ln L finite where a halo cannot make an event at all.
  const double dark = std::max(dark_rate, 1e-300);
  if (background_rate > 0) {
    shared_ += events;
    terms_.push_back({background_rate / dark, events});
  } else {
    count_ += events;
    fixed_ += events * std::log(dark);
  }
}

/// Hermite's cubic is good to step⁴/3000 for each event, which is 1e-6 in all.
FractionLikelihood::Sum FractionLikelihood::shared_sum(double y) const {
  if (std::isinf(y)) return {0, 0};
  const double step = 0.23 / std::sqrt(std::sqrt(shared_ + 1));
  const auto node = [&](long place) {
    const auto [found, is_new] = sums_.try_emplace(place);
    const double fraction = is_new ? std::exp(step * static_cast<double>(place)) : 0;
    for (std::size_t i = 0; is_new && i < terms_.size(); ++i) {
      found->second.value += terms_[i].events * std::log1p(fraction / terms_[i].ratio);
      found->second.slope += terms_[i].events * fraction / (fraction + terms_[i].ratio);
    }
    return found->second;
  };
  const auto below = static_cast<long>(std::floor(y / step));
  const Sum low = node(below);
  const Sum high = node(below + 1);
  const double t = y / step - static_cast<double>(below);
  const double mean = (high.value - low.value) / step;
  const double square = 3 * mean - 2 * low.slope - high.slope;
  const double cube = low.slope + high.slope - 2 * mean;
  return {low.value + step * t * (low.slope + t * (square + t * cube)),
          low.slope + t * (2 * square + 3 * t * cube)};
}

/// Each step is shorter than Newton's, since it leaves out a curvature of the other sign.
double FractionLikelihood::likeliest_log_factor(double log_fraction) const {
  double u = 0;
  for (int round = 0; round < 200; ++round) {
    const double background = background_ * std::exp(u);
    const double curvature = 1 / (error_ * error_) + background;
    const double slope =
        shared_ - shared_sum(log_fraction - u).slope - background - u / (error_ * error_);
    u += std::clamp(slope / curvature, -1.0, 1.0);
    if (slope * slope < 1e-4 * curvature) break;
  }
  return u;
}

double FractionLikelihood::background_factor(double fraction) const {
  return has_known_background() ? 1 : std::exp(likeliest_log_factor(std::log(fraction)));
}

double FractionLikelihood::at(double fraction) const {
  double sum = fixed_ + (count_ > 0 ? count_ * std::log(fraction) : 0) - fraction * expected_;
  if (has_known_background()) {
    for (const Term& term : terms_) sum += term.events * std::log1p(fraction / term.ratio);
    return sum;
  }
  // The trapezoid rule in u = ln b. No peak is narrower than its step, so it is good to 1e-8.
  const double log_fraction = std::log(fraction);
  const auto log_density = [&](double u) {
    return shared_ * u - background_ * std::expm1(u) + shared_sum(log_fraction - u).value -
           u * u / (2 * error_ * error_);
  };
  const double peak = likeliest_log_factor(log_fraction);
  const double step = 0.9 / std::sqrt(1 / (error_ * error_) + background_ * std::exp(peak) + 4);
  const double highest = log_density(peak);
  double total = 1;
  for (const double stride : {-step, step}) {
    double term = 1;
    for (int k = 1; term > 1e-10 * total; ++k)
      total += term = std::exp(log_density(peak + k * stride) - highest);
  }
  return sum + highest + std::log(total * step / (error_ * std::sqrt(2 * std::numbers::pi)));
}

/// The slope is negative once f `expected` passes the number of events. For a known background it
/// falls steadily.
double FractionLikelihood::best_fraction() const {
  if (terms_.empty()) return count_ / expected_;
  constexpr double kLogFewest = -20;
  if (!has_known_background()) {
    const auto depth = [this](double root) { return -at(root * root / expected_); };
    const auto [root, lowest] =
        boost::math::tools::brent_find_minima(depth, 0.0, std::sqrt(events() + 1), 22);
    return lowest < depth(0) - 1e-7 ? root * root / expected_ : 0;
  }
  const auto slope = [this](double log_signal) {
    const double signal = std::exp(log_signal);
    double sum = count_ / signal - 1;
    for (const Term& term : terms_) sum += term.events / (signal + term.ratio * expected_);
    return sum;
  };
  if (slope(kLogFewest) <= 0) return 0;
  return std::exp(analytic::find_root(slope, kLogFewest, std::log(events() + 1))) / expected_;
}

double FractionLikelihood::width_at(double signal) const {
  double slope = count_ > 0 ? count_ / signal - 1 : -1;
  double curvature = count_ > 0 ? count_ / (signal * signal) : 0;
  for (const Term& term : terms_) {
    slope += term.events / (signal + term.ratio * expected_);
    curvature += term.events * std::pow(signal + term.ratio * expected_, -2);
  }
  return 1 / std::sqrt(curvature + slope * slope);
}

double FractionLikelihood::signal_limit(double confidence) const {
  if (terms_.empty())
    return machosim::signal_limit(static_cast<std::uint64_t>(count_), 0, confidence);
  return SignalPosterior(*this).limit(confidence);
}

}  // namespace machosim
