#include "host/catalog/duration_check.h"

#include <array>
#include <cmath>

namespace machosim {

DurationCheck::DurationCheck(const analytic::Prediction& prediction)
    : expected_(prediction.mean_that), cap_(10 * prediction.mean_that) {
  if (prediction.rate == 0) return;
  const double log_cap = std::log(cap_);
  const auto moment = [&](double power) {
    const double below = prediction.spectrum.integral(
        [power](double z) { return std::exp(power * z); }, std::array{log_cap - 40, log_cap});
    return (below + std::pow(cap_, power) * prediction.spectrum.integral(log_cap, HUGE_VAL)) /
           prediction.rate;
  };
  capped_mean_ = moment(1);
  capped_variance_ = moment(2) - capped_mean_ * capped_mean_;
}

void DurationCheck::add(double that) {
  ++count_;
  sum_ += that;
  squares_ += that * that;
  capped_sum_ += std::min(that, cap_);
}

Estimate DurationCheck::mean() const {
  const double mean = sum_ / count_;
  return {mean,
          count_ < 2 ? std::nan("") : std::sqrt((squares_ / count_ - mean * mean) / (count_ - 1)),
          expected_};
}

double DurationCheck::discrepancy(double false_alarm) const {
  if (count_ == 0) return 0;
  constexpr double kRoundingAllowance = 1e-5;
  const double surprise = std::log(2 / false_alarm) / count_;
  const double tolerance = std::sqrt(2 * capped_variance_ * surprise) + 2 * cap_ * surprise / 3;
  return std::abs(capped_sum_ / count_ - capped_mean_) /
         (tolerance + kRoundingAllowance * capped_mean_);
}

}  // namespace machosim
