#pragma once

#include <array>
#include <vector>

#include "host/analytic/quadrature.h"

namespace machosim::analytic {

/// dΓ/d ln t̂ as a function of ln(t̂ / day), held as Chebyshev series on panels. Fitted once, it
/// makes every bin, mass function and survey a cheap integral. Beyond the panels it goes as t̂³ and
/// t̂⁻³.
class Spectrum {
 public:
  /// Only to be assigned to.
  Spectrum() = default;
  /// Fits `exact` to about 1e-8 of itself. Its bulk lies between `low` and `high`, and `total` is
  /// roughly its integral.
  Spectrum(const Function& exact, double low, double high, double total);

  double operator()(double log_that) const;

  /// The limits may be infinite.
  [[nodiscard]] double integral(double low, double high) const;
  /// The integral of weight × spectrum over the span of `knots`, between which `weight` is smooth.
  [[nodiscard]] double integral(const Function& weight, std::span<const double> knots) const;

  void scale(double factor, double log_shift);

 private:
  static constexpr std::size_t kDegree = 20;

  /// exp(slope × (z - middle)) times the series, which then varies little.
  struct Panel {
    double low, high, slope;
    std::array<double, kDegree + 1> series;

    double operator()(double log_that) const;
  };

  void fit(const Function& exact, double low, double high, const Function& negligible);

  std::vector<Panel> panels_;
};

}  // namespace machosim::analytic
