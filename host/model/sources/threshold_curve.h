// The largest impact parameter u_T(ρ) at which a source of radius ρ is still magnified as much as a
// point is at the threshold. Past `largest_radius()` no lens is seen, however well aligned.
//
// u_T falls to 0 there as a square root. So the curve is held against the "stretched radius",
// w = ln(ρ/√(ρ_max² - ρ²)), in which ln u_T tends to a constant below and to a straight line above.
#pragma once

#include <array>
#include <memory>
#include <vector>

namespace machosim {

/// A - 1 for a finite source: a function of u, ρ and the limb darkening.
using FiniteSourceExcess = double (*)(double u, double rho, double limb);

class ThresholdCurve {
 public:
  /// It takes up to 0.1 s, so recent ones are kept.
  static std::shared_ptr<const ThresholdCurve> shared(FiniteSourceExcess excess, double threshold,
                                                      double limb);

  ThresholdCurve(FiniteSourceExcess excess, double threshold, double limb);

  [[nodiscard]] double largest_radius() const { return largest_radius_; }
  /// u_T(ρ), to about 1e-7 of the threshold.
  [[nodiscard]] double at(double rho) const;
  /// ln(u_T(ρ)/threshold).
  [[nodiscard]] double log_ratio(double stretched) const;
  /// Rising stretched radii, between which `log_ratio` is smooth. Below the first it is 0.
  [[nodiscard]] const std::vector<double>& breaks() const { return breaks_; }

 private:
  using Series = std::array<double, 9>;

  template <class Exact>
  void fit(const Exact& exact, double low, double high);

  double threshold_, largest_radius_;
  std::vector<double> breaks_;
  std::vector<Series> series_;  ///< Chebyshev's, between each pair of breaks
};

}  // namespace machosim
