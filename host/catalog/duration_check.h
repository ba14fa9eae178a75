// A catalog's cross-check: its events' durations against the quadrature's.
#pragma once

#include "host/simulation/result.h"

namespace machosim {

/// Holds a catalog's mean t̂ to the quadrature.
///
/// dΓ/dt̂ falls only as t̂⁻⁴, so one honest event can move the mean by many standard errors. The
/// check therefore rests on the mean of min(t̂, cap), which is bounded and whose mean and variance
/// the quadrature gives: Bernstein's inequality then limits false alarms at every count.
class DurationCheck {
 public:
  explicit DurationCheck(const analytic::Prediction& prediction);

  void add(double that);

  /// The plain mean, with its standard error. NaN where too few events define it.
  [[nodiscard]] Estimate mean() const;
  /// The capped mean's distance from its quadrature, over the tolerance. Above 1 is a failure.
  [[nodiscard]] double discrepancy(double false_alarm) const;

 private:
  double expected_, cap_, capped_mean_ = 0, capped_variance_ = 0;
  double count_ = 0, sum_ = 0, squares_ = 0, capped_sum_ = 0;
};

}  // namespace machosim
