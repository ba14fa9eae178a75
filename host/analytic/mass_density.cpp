#include "host/analytic/mass_density.h"

#include <algorithm>
#include <cmath>

namespace machosim::analytic {

MassDensity::MassDensity(const MassFunction& masses) {
  if (const auto* const single = std::get_if<SingleMass>(&masses)) {
    knots_ = {std::log(single->mass)};
  } else if (const auto* const lognormal = std::get_if<Lognormal>(&masses)) {
    const double centre = std::log(lognormal->centre);
    const double sigma = lognormal->sigma;
    shape_ = [=](double x) { return std::exp(-std::pow((x - centre) / sigma, 2) / 2); };
    // The spectrum's tails weigh ψ by m⁻² and m, which move its peak by -2σ² and σ².
    add_knots(centre - sigma * (8 + 2 * sigma), centre + sigma * (8 + sigma), sigma * 0.8);
  } else if (const auto* const law = std::get_if<PowerLaw>(&masses)) {
    const double slope = 2 - law->alpha;
    const double peak = std::log(slope > 0 ? law->high : law->low);
    shape_ = [=](double x) { return std::exp(slope * (x - peak)); };
    add_knots(std::log(law->low), std::log(law->high), 2 / (std::abs(slope) + 1));
  } else if (std::holds_alternative<Kroupa>(masses)) {
    // m² dN/dm, whose slope falls at each inner edge.
    shape_ = [](double x) {
      const double above_first = std::max(x - std::log(Kroupa::kEdges[1]), 0.0);
      const double above_second = std::max(x - std::log(Kroupa::kEdges[2]), 0.0);
      const auto& alpha = Kroupa::kSlopes;
      return std::exp((2 - alpha[0]) * x - (alpha[1] - alpha[0]) * above_first -
                      (alpha[2] - alpha[1]) * above_second);
    };
    for (std::size_t i = 1; i < Kroupa::kEdges.size(); ++i)
      add_knots(std::log(Kroupa::kEdges.at(i - 1)), std::log(Kroupa::kEdges.at(i)), 0.7);
  } else {
    const std::shared_ptr<const Curve> psi = std::get<TabulatedMasses>(masses).psi;
    shape_ = [psi](double x) { return std::exp(x) * psi->at(std::exp(x)); };
    for (std::size_t i = 1; i < psi->x.size(); ++i)
      add_knots(std::log(psi->x[i - 1]), std::log(psi->x[i]), 0.7);
  }
  area_ = mean([](double) { return 1.0; });
}

void MassDensity::add_knots(double low, double high, double step) {
  const int steps = std::max(static_cast<int>(std::ceil((high - low) / step)), 1);
  for (int i = knots_.empty() ? 0 : 1; i <= steps; ++i) {
    knots_.push_back(std::lerp(low, high, static_cast<double>(i) / steps));
  }
}

double MassDensity::mean(const Function& f) const { return mean_between(f, -HUGE_VAL, HUGE_VAL); }

double MassDensity::mean_between(const Function& f, double low, double high) const {
  if (knots_.size() == 1) return low <= knots_[0] && knots_[0] <= high ? f(knots_[0]) : 0;
  const Function integrand = [&](double x) { return f(x) * (*this)(x); };
  double sum = 0;
  for (std::size_t i = 1; i < knots_.size(); ++i) {
    if (knots_[i] > low && knots_[i - 1] < high)
      sum += gauss(integrand, std::max(knots_[i - 1], low), std::min(knots_[i], high));
  }
  return sum;
}

double MassDensity::eta() const {
  return mean([](double x) { return std::exp(-x / 2); });
}

double MassDensity::mean_log_mass() const {
  return mean([](double x) { return x; });
}

std::pair<double, double> MassDensity::bulk() const {
  const double norm = eta();
  const double centre = mean([](double x) { return x * std::exp(-x / 2); }) / norm;
  const double spread = std::sqrt(
      mean([centre](double x) { return std::pow(x - centre, 2) * std::exp(-x / 2); }) / norm);
  const auto inside = [this](double x) { return std::clamp(x, knots_.front(), knots_.back()); };
  return {inside(centre - 3 * spread), inside(centre + 3 * spread)};
}

}  // namespace machosim::analytic
