#include "host/model/sources/threshold_curve.h"

#include <algorithm>
#include <boost/math/special_functions/chebyshev.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <functional>
#include <map>
#include <tuple>

#include "host/model/sources/magnification.h"
#include "host/model/units.h"

namespace machosim {
namespace {

/// Here ρ is within 3e-6 of its largest, and the straight line takes over.
constexpr double kLastStretchedRadius = 6;

/// Where a falling function passes through 0, somewhere near a positive guess.
double falls_to_zero(const std::function<double(double)>& f, double guess) {
  std::uintmax_t iterations = 200;
  const auto bracket = boost::math::tools::bracket_and_solve_root(
      std::cref(f), guess, 1.1, false, boost::math::tools::eps_tolerance<double>(44), iterations);
  return (bracket.first + bracket.second) / 2;
}

}  // namespace

std::shared_ptr<const ThresholdCurve> ThresholdCurve::shared(FiniteSourceExcess excess,
                                                             double threshold, double limb) {
  constexpr std::size_t kMostKept = 64;
  // One for each thread needs no lock, which a fork could leave held.
  thread_local std::map<std::tuple<std::uintptr_t, double, double>,
                        std::shared_ptr<const ThresholdCurve>>
      kept;
  if (kept.size() > kMostKept) kept.clear();
  auto& curve = kept[{reinterpret_cast<std::uintptr_t>(excess), threshold, limb}];
  if (!curve) curve = std::make_shared<ThresholdCurve>(excess, threshold, limb);
  return curve;
}

ThresholdCurve::ThresholdCurve(FiniteSourceExcess excess, double threshold, double limb)
    : threshold_(threshold) {
  const double wanted = excess_magnification(threshold);
  largest_radius_ = falls_to_zero([&](double rho) { return excess(0, rho, limb) - wanted; },
                                  2 / std::sqrt(wanted * (wanted + 2)));
  double guess = threshold;
  const auto exact = [&](double stretched) {
    const double rho = largest_radius_ / std::sqrt(1 + std::exp(-2 * stretched));
    guess = falls_to_zero([&](double u) { return excess(u, rho, limb) - wanted; }, guess);
    return std::log(guess / threshold);
  };
  // A source a ten-thousandth of the threshold wide changes it by 1e-8 at most.
  const double first = std::log(1e-4 * threshold / largest_radius_);
  breaks_ = {first};
  const int steps = static_cast<int>((kLastStretchedRadius - first) / 2);
  for (int step = 1; step <= steps; ++step)
    fit(exact, breaks_.back(),
        std::lerp(first, kLastStretchedRadius, static_cast<double>(step) / steps));
}

template <class Exact>
// NOLINTNEXTLINE(misc-no-recursion): it halves the panel, down to a thousandth.
void ThresholdCurve::fit(const Exact& exact, double low, double high) {
  Series series{};
  const auto count = static_cast<double>(series.size());
  for (std::size_t j = series.size(); j-- > 0;) {
    const double angle = units::kPi * (static_cast<double>(j) + 0.5) / count;
    const double value = exact(std::lerp(low, high, (1 + std::cos(angle)) / 2));
    for (std::size_t k = 0; k < series.size(); ++k)
      series.at(k) += 2 / count * value * std::cos(static_cast<double>(k) * angle);
  }
  // Toward the largest radius, rounding grows as fast as the events there become few.
  const double allowed = 1e-7 * (1 + 0.01 * std::exp(2 * high));
  if (std::abs(series[8]) + std::abs(series[7]) / 4 < allowed || high - low < 1e-3) {
    breaks_.push_back(high);
    series_.push_back(series);
    return;
  }
  fit(exact, low, (low + high) / 2);
  fit(exact, (low + high) / 2, high);
}

double ThresholdCurve::log_ratio(double stretched) const {
  if (stretched <= breaks_.front()) return 0;
  const double inside = std::min(stretched, breaks_.back());
  const auto high = std::lower_bound(breaks_.begin() + 1, breaks_.end(), inside);
  const Series& series = series_[high - breaks_.begin() - 1];
  const double place = std::clamp(2 * (inside - high[-1]) / (*high - high[-1]) - 1, -1.0, 1.0);
  return boost::math::chebyshev_clenshaw_recurrence(series.data(), series.size(), place) -
         (stretched - inside);
}

double ThresholdCurve::at(double rho) const {
  if (rho >= largest_radius_) return 0;
  const double room = (largest_radius_ - rho) * (largest_radius_ + rho);
  return threshold_ * std::exp(log_ratio(std::log(rho / std::sqrt(room))));
}

}  // namespace machosim
