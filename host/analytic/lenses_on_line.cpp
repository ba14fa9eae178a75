#include "host/analytic/lenses_on_line.h"

#include "host/analytic/populations/node_sums.h"
#include "host/model/units.h"

namespace machosim::analytic {

double mean_duration(double optical_depth, double rate, double threshold) {
  return 4 * optical_depth / (units::kPi * threshold * rate) * units::kDaysPerYear;
}

std::unique_ptr<LensesOnLine> LensesOnLine::of(const Lenses& lenses, const Sightline& line) {
  return std::visit([&](const auto& kind) { return on_line(kind, line); }, lenses.kind);
}

UnitLenses LensesOnLine::integrate() const { return sum_over_nodes(*this); }

LensesOnLine::Rough LensesOnLine::rough() const {
  const UnitLenses sums = rough_sum_over_nodes(*this);
  return {sums.rate, sums.rate > 0 ? mean_duration(sums.optical_depth, sums.rate) : 0};
}

}  // namespace machosim::analytic
