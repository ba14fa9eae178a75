#include "host/events/exact_light_curves.h"

#include <algorithm>
#include <cmath>

#include "host/analytic/finite_sources/ray_magnification.h"
#include "host/model/sources/magnification.h"
#include "kernels/observing/light_curve.h"

namespace machosim {
namespace {

/// The standard normal variate that the kernels give each of so many visits.
std::vector<double> visit_normals(std::uint64_t key, std::size_t count) {
  constexpr std::uint32_t kBlock = kernel::kBlockVisits;
  std::vector<double> normals(count);
  for (std::uint32_t first = 0; first < count;
       first += first % kBlock + 1 < kBlock ? 1 : 3 * kBlock + 1) {
    const auto words = kernel::noise_words(key, first / (4 * kBlock) * kBlock + first % kBlock);
    for (std::uint32_t visit = first; visit < std::min<std::size_t>(first + 4 * kBlock, count);
         visit += kBlock)
      normals[visit] =
          kernel::normal_quantile(kernel::uniform(kernel::word_of(words, visit / kBlock)));
  }
  return normals;
}

}  // namespace

ExactLightCurves::ExactLightCurves(const Sightline& line, const std::vector<Visit>& visits)
    : line_(line),
      observing_(line.survey.observing()),
      visits_(visits),
      frame_(IcrsFrame::toward(line.direction)) {
  if (!observing_.earth) return;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const Vector& along = axis == 0 ? frame_.north : frame_.east;
    for (const Vector& place : observing_.earth->places)
      places_.at(axis).values.push_back(dot(place, along));
    for (const Vector& velocity : observing_.earth->velocities)
      velocities_.at(axis).values.push_back(dot(velocity, along));
  }
  for (const Visit& visit : visits) {
    const Across earth = earth_at(places_, visit.time);
    observer_.push_back(
        {earth[0] + dot(visit.offset, frame_.north), earth[1] + dot(visit.offset, frame_.east)});
  }
}

ExactLightCurves::Across ExactLightCurves::earth_at(const std::array<analytic::EvenGrid, 2>& table,
                                                    double date) const {
  return {table[0].at(date - observing_.earth->first), table[1].at(date - observing_.earth->first)};
}

ExactLightCurves::Across ExactLightCurves::offset_at(double date) const {
  const auto next = std::partition_point(visits_.begin(), visits_.end(),
                                         [date](const Visit& v) { return v.time < date; });
  const Visit& early = next == visits_.begin() ? *next : next[-1];
  const Visit& late = next == visits_.end() ? early : *next;
  const double share = late.time > early.time ? (date - early.time) / (late.time - early.time) : 0;
  const auto along = [&](const Vector& axis) {
    return std::lerp(dot(early.offset, axis), dot(late.offset, axis), share);
  };
  return {along(frame_.north), along(frame_.east)};
}

double ExactLightCurves::excess_at(double u, double rho) const {
  if (u > 3000 * rho) return excess_magnification(u);
  const double limb = line_.sources.limb_darkening;
  return u > 16 * rho ? excess_magnification(u, rho, limb)
                      : analytic::excess_along_rays(u, rho, limb);
}

std::vector<CurvePoint> ExactLightCurves::operator()(const LensingEvent& event,
                                                     const kernel::Stream& stream,
                                                     double slack) const {
  const Stars& stars = *line_.sources.stars;
  std::vector<double> sources;
  for (std::size_t band = 0; band < stars.bands; ++band)
    sources.push_back(flux_of(stars.magnitude(event.judgement.star, band)));
  const std::vector<double> normals =
      observing_.has_noise ? visit_normals(kernel::noise_key(stream, event.index), visits_.size())
                           : std::vector<double>(visits_.size());
  const bool has_parallax = !observer_.empty();
  const Across earth = has_parallax ? earth_at(places_, event.t_0) : Across{};
  const Across velocity = has_parallax ? earth_at(velocities_, event.t_0) : Across{};
  const Across offset = offset_at(event.t_0);
  std::vector<CurvePoint> points;
  points.reserve(visits_.size());
  for (std::size_t i = 0; i < visits_.size(); ++i) {
    const Visit& visit = visits_[i];
    const double days = visit.time - event.t_0;
    const auto shift = [&](std::size_t axis) {
      return has_parallax ? earth.at(axis) + offset.at(axis) + days * velocity.at(axis) -
                                observer_[i].at(axis)
                          : 0;
    };
    const double along =
        2 * days / event.t_hat + event.parallax_north * shift(0) + event.parallax_east * shift(1);
    const double across =
        event.u_0_signed + event.parallax_north * shift(1) - event.parallax_east * shift(0);
    const double u = std::sqrt(along * along + across * across);
    const double doubt =
        3e-6 *
        (u + std::abs(days) * (2 / event.t_hat + (has_parallax ? 0.02 * event.parallax : 0)));
    const double excess =
        excess_at(std::max(u - slack * doubt, 1e-12), event.rho) * (1 + 3e-4 * slack);
    const double baseline = sources[visit.band] / stars.blends[event.judgement.star];
    const double depth = std::min(visit.depth_flux, kernel::kMostDepthRatio * baseline);
    const auto error_at = [&](double flux) {
      return std::sqrt(depth * ((0.04 - observing_.gamma) * flux + observing_.gamma * depth) +
                       observing_.floor * observing_.floor * flux * flux);
    };
    const double rise = sources[visit.band] * excess;
    const double error = error_at(baseline + rise);
    const double noise = error * (normals[i] + 1e-5 * slack);
    points.push_back(
        {excess, baseline, rise, error, noise,
         excess > 0.001 && rise + noise >= observing_.cuts.significance * error_at(baseline)});
  }
  return points;
}

kernel::Statistics ExactLightCurves::measure(const LensingEvent& event,
                                             const std::vector<CurvePoint>& points) const {
  kernel::Statistics found{};
  std::vector<std::pair<double, double>> sums(line_.sources.stars->bands);  // of w, and of w × rise
  float run = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const CurvePoint& point = points[i];
    sums[visits_[i].band].first += 1 / (point.error * point.error);
    sums[visits_[i].band].second += point.rise / (point.error * point.error);
    run = point.is_significant ? run + 1 : 0;
    found.of[kernel::kLongestRun] = std::max(found.of[kernel::kLongestRun], run);
    if (point.is_significant)
      ++(visits_[i].time < event.t_0 ? found.of[kernel::kPointsBefore]
                                     : found.of[kernel::kPointsAfter]);
  }
  double chi_square = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto [weight, weighted] = sums[visits_[i].band];
    chi_square += std::pow((points[i].rise - weighted / weight) / points[i].error, 2);
  }
  found.of[kernel::kDeltaChiSquare] = static_cast<float>(chi_square);
  return found;
}

}  // namespace machosim
