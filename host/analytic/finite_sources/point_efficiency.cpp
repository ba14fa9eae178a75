#include "host/analytic/finite_sources/point_efficiency.h"

#include <algorithm>
#include <cmath>

#include "host/model/units.h"

namespace machosim::analytic {
namespace {

/// Whether ρ is negligible even for the lightest lens, at a thousandth of the way from the source.
bool are_sources_tiny(const Lenses& lenses, const Sightline& line, double log_factor) {
  const double mass = std::exp(MassDensity(lenses.masses).knots().front() + log_factor);
  const double rho = line.sources.radii->largest() * units::kSolarRadius /
                     std::sqrt(units::kEinstein * mass * line.distance * 1e-3);
  return rho < 0.1 * std::min(line.threshold, 1.0);
}

}  // namespace

std::vector<bool> outgrow_efficiency(const std::vector<Lenses>& parts, const Sightline& line,
                                     const std::vector<double>& factors) {
  std::vector<bool> judgements(factors.size());
  if (!line.sources.are_finite() || !line.survey.has_table() || line.is_timed_by_source_size())
    return judgements;
  if (std::all_of(parts.begin(), parts.end(), [&](const Lenses& lenses) {
        return are_sources_tiny(lenses, line, factors.front());
      }))
    return judgements;
  Sightline points = line;
  points.sources.radii = Sources().radii;
  // At one mass the gains and the losses cancel, so a heavier one is tried too.
  constexpr double kHeavier = 1;
  std::vector<MassScan> of_finite;
  std::vector<MassScan> of_points;
  for (const Lenses& lenses : parts) {
    of_finite.emplace_back(lenses, line, Bounds{factors.front(), factors.back() + kHeavier});
    of_points.emplace_back(lenses, points, Bounds{factors.front(), factors.back() + kHeavier});
  }
  const auto differs = [&](double factor) {
    double change = 0;
    double total = 0;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const double rate = of_points[i].detected_rate(factor);
      change += std::abs(of_finite[i].detected_rate(factor) - rate);
      total += rate;
    }
    return change > 0.01 * total;
  };
  bool at_heavier = false;
  for (std::size_t i = factors.size(); i-- > 0;)
    judgements[i] = at_heavier =
        at_heavier || differs(factors[i]) || differs(factors[i] + kHeavier);
  return judgements;
}

}  // namespace machosim::analytic
