#include "host/analytic/site_durations.h"

#include <algorithm>
#include <cmath>

#include "host/analytic/gaussian_ring.h"
#include "host/analytic/halo_ring.h"
#include "host/model/units.h"

namespace machosim::analytic {
namespace {

template <class Ring>
Lattice durations_of(const Site& site, double step, const Ring& ring) {
  // Below this speed, the ring's density is a parabola.
  const double spread = site.crossing.narrowest();
  const double slow =
      0.1 * spread * spread / (spread + std::hypot(site.crossing.mean.l, site.crossing.mean.b));
  const double at_rest = ring(1e-4 * slow);
  const double bend = (ring(slow) - at_rest) / (slow * slow);
  const double span = 2 * site.einstein_radius * units::kCrossingDays;
  const auto typical = std::llround(std::log(span / site.crossing.rough_speed()) / step);
  Lattice row{typical, {}};
  double peak = 0;
  const auto extend = [&](double speed, double ratio, double least) {
    do {
      speed *= ratio;
      const double density = speed > slow ? ring(speed) : at_rest + bend * speed * speed;
      row.values.push_back(2 * site.column * site.einstein_radius * speed * speed * speed *
                           density / units::kCrossingYears);
      peak = std::max(peak, row.values.back());
    } while (row.values.back() > least * peak);
  };
  const double start = span * std::exp(-step * static_cast<double>(typical));
  extend(start, std::exp(step), 1e-11);
  std::reverse(row.values.begin(), row.values.end());
  row.first -= std::ssize(row.values);
  extend(start * std::exp(step), std::exp(-step), 1e-9);
  return row;
}

}  // namespace

SiteDurations::SiteDurations(const Model& model, const Lenses& lenses, const Sightline& line,
                             double step)
    : power_law_(lenses.power_law()), frame_(line.direction), step_(step) {
  if (power_law_ == nullptr) return;
  if (!model.sources) one_distance_.emplace(*power_law_, line);
  // F ends at the escape speed, the more abruptly the larger β is.
  if (power_law_->beta > 0.25) step_ /= model.sources ? 2 : 4;
}

Lattice SiteDurations::operator()(const Site& site) const {
  if (power_law_ == nullptr) return durations_of(site, step_, GaussianRing(site.crossing));
  if (one_distance_) return durations_of(site, step_, one_distance_->ring_at(site.distance));
  return durations_of(site, step_, HaloRing(*power_law_, frame_, site));
}

}  // namespace machosim::analytic
