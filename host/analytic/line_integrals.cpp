#include "host/analytic/line_integrals.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/analytic/quadrature.h"
#include "host/model/units.h"

namespace machosim::analytic {
namespace {

using units::kPi;

constexpr double kTotalTolerance = 1e-10;
constexpr double kFarEnd = 40;
/// Above this β, F ends at the escape speed abruptly enough to spoil the rule's high order.
constexpr double kAbruptBeta = 0.25;

void add_break(std::vector<double>& breaks, double x) {
  if (x > 0 && x < 1) breaks.push_back(std::log(x / (1 - x)));
}

std::vector<double> sorted_with(std::vector<double> breaks, std::initializer_list<double> more) {
  breaks.insert(breaks.end(), more);
  std::sort(breaks.begin(), breaks.end());
  return breaks;
}

/// L_z of a unit velocity along `direction`, which is R φ̂·direction.
double lever(const Vector& position, const Vector& direction) {
  return position[0] * direction[1] - position[1] * direction[0];
}

}  // namespace

LineIntegrals::LineIntegrals(const Galaxy& galaxy, const Sightline& line)
    : galaxy_(galaxy), line_(line), frame_(line.direction) {
  // Panels widen geometrically from the point nearest the centre, so that no core is stepped over.
  const Vector& n = frame_.n;
  const double nearest = std::clamp(galaxy.solar_radius * n[0], 0.0, line.distance);
  const double width = std::hypot(galaxy.core_radius, nearest * n[0] - galaxy.solar_radius,
                                  nearest * std::hypot(n[1], n[2]));
  for (int step = 0; width * std::pow(4, step) < line.distance; ++step) {
    add_break(core_breaks_, (nearest - width * std::pow(4, step)) / line.distance);
    add_break(core_breaks_, (nearest + width * std::pow(4, step)) / line.distance);
  }
  core_breaks_ = sorted_with(core_breaks_, {0});
}

LineIntegrals::Point LineIntegrals::point_at(double z) const {
  const double odds = std::exp(z);
  const double rest = 1 / (1 + odds);
  const double x = odds * rest;
  const double along = x * line_.distance;
  const Vector at{along * frame_.n[0] - galaxy_.solar_radius, along * frame_.n[1],
                  along * frame_.n[2]};
  return {x, rest, at, at[0] * at[0] + at[1] * at[1], std::sqrt(units::kEinstein * along * rest)};
}

Terms LineIntegrals::terms(const Point& point) const {
  return terms_at(galaxy_, point.radius_square, point.position[2]);
}

SkyVector LineIntegrals::line_velocity(const Point& point) const {
  return {point.rest * line_.observer_velocity.l + point.x * line_.source_velocity.l,
          point.rest * line_.observer_velocity.b + point.x * line_.source_velocity.b};
}

double LineIntegrals::optical_depth() const {
  const auto integrand = [this](double z) {
    const Point p = point_at(z);
    return density(galaxy_, std::sqrt(p.radius_square), p.position[2]) * kPi * p.einstein_radius *
           p.einstein_radius * p.x * p.rest;
  };
  return line_.distance *
         integrate(integrand, sorted_with(core_breaks_, {-kFarEnd, kFarEnd}), kTotalTolerance);
}

double LineIntegrals::rate_at_rest() const {
  const double speed_ab = mean_sky_speed(galaxy_.beta, 4);
  const double speed_c = mean_sky_speed(galaxy_.beta, 2);
  const auto integrand = [&](double z) {
    const Point p = point_at(z);
    const Terms t = terms(p);
    const double lever_n = lever(p.position, frame_.n);
    const double term_a = t.a_per_square * (3 * p.radius_square - lever_n * lever_n) / 2;
    return ((term_a + t.b) * speed_ab + t.c * speed_c) * std::sqrt(t.w) * 2 * p.einstein_radius *
           p.x * p.rest;
  };
  return line_.distance / units::kCrossingYears *
         integrate(integrand, sorted_with(core_breaks_, {-kFarEnd, kFarEnd}), kTotalTolerance);
}

/// F's sky-plane marginal, integrated around the ring of velocities that cross the line at `speed`.
double LineIntegrals::ring_density(const Point& point, double speed) const {
  const double beta = galaxy_.beta;
  const Terms t = terms(point);
  const double lever_n = lever(point.position, frame_.n);
  const double lever_l = lever(point.position, frame_.l);
  const double lever_b = lever(point.position, frame_.b);
  const auto marginal = [&](double v_square, double spin_square) {
    const double y = v_square / (2 * t.w);
    const double power = binding_power(beta, y, 2);
    if (power == 0) return 0.0;
    const double term_a =
        t.a_per_square * (lever_n * lever_n + 4 * spin_square / (t.w * (1 - beta * y)));
    return ((4 + beta) * (term_a + t.b) * power + (2 + beta) * t.c) * power / (2 * kPi * t.w);
  };

  const SkyVector drift = line_velocity(point);
  const double drift_speed = std::hypot(drift.l, drift.b);
  if (drift_speed == 0) {
    return 2 * kPi *
           marginal(speed * speed, speed * speed * (lever_l * lever_l + lever_b * lever_b) / 2);
  }

  // The angle runs from where the lens is slowest in the Galaxy's frame. Odd terms in it cancel.
  const double along = (lever_l * drift.l + lever_b * drift.b) / drift_speed;
  const double across = (lever_b * drift.l - lever_l * drift.b) / drift_speed;
  const double gap = drift_speed - speed;
  const double spread = 4 * speed * drift_speed;
  const auto at_angle = [&](double angle) {
    const double haversine = std::pow(std::sin(angle / 2), 2);
    const double spin = along * (gap + 2 * speed * haversine);
    return marginal(gap * gap + spread * haversine,
                    spin * spin + 4 * std::pow(across * speed, 2) * haversine * (1 - haversine));
  };
  const auto angle_at = [&](double excess_square) {
    return 2 * std::asin(std::sqrt(std::clamp(excess_square / spread, 0.0, 1.0)));
  };
  const double last = beta > 0 ? angle_at(2 * t.w / beta - gap * gap) : kPi;
  const std::array breaks{0.0, std::min(angle_at(30 * t.w), last), last};
  return 2 * integrate(at_angle, breaks, 1e-7);
}

std::function<double(double)> LineIntegrals::ring_at(double distance) const {
  const Point point = point_at(std::min(std::log(distance / (line_.distance - distance)), kFarEnd));
  const double all = density(galaxy_, std::sqrt(point.radius_square), point.position[2]);
  return [this, point, all](double speed) { return ring_density(point, speed) / all; };
}

/// A fast line through a cold halo has events of one duration only near the points where the
/// crossing speed, √(scale x (1 - x)), equals the line's own: the roots of a quadratic.
void LineIntegrals::add_ridge_breaks(double speed_square_scale, std::vector<double>& breaks) const {
  const SkyVector start = line_.observer_velocity;
  const SkyVector slope{line_.source_velocity.l - start.l, line_.source_velocity.b - start.b};
  const double a = slope.l * slope.l + slope.b * slope.b + speed_square_scale;
  const double vertex = (speed_square_scale / 2 - start.l * slope.l - start.b * slope.b) / a;
  const double product = (start.l * start.l + start.b * start.b) / a;
  const double upper = vertex + std::sqrt(std::max(vertex * vertex - product, 0.0));
  for (const double x : {upper, std::min(product / upper, upper)}) {
    if (!(x > 0 && x < 1)) continue;
    const double z = std::log(x / (1 - x));
    const Point point = point_at(z);
    const SkyVector drift = line_velocity(point);
    const double spread = std::sqrt(terms(point).w);
    const double speed = std::hypot(drift.l, drift.b, std::sqrt(a * x * (1 - x)) / 4);
    if (speed < 3 * spread) continue;
    breaks.push_back(z);
    for (int step = 0; spread * std::pow(4, step) < 2 * speed; ++step) {
      const double width = spread * std::pow(4, step) / speed;
      breaks.insert(breaks.end(), {z - width, z + width});
    }
  }
}

/// F ends at the escape speed. A rule that straddles that edge can miss the sliver beside it, and
/// say nothing. Edges are where the ring of velocities first and last touches the escape speed.
void LineIntegrals::add_escape_breaks(double that, std::vector<double>& breaks) const {
  const std::vector<double> scanned = sorted_with(breaks, {});
  for (const double side : {-1.0, 1.0}) {
    const auto excess = [&](double z) {
      const Point point = point_at(z);
      const SkyVector drift = line_velocity(point);
      const double speed = 2 * point.einstein_radius * units::kCrossingDays / that +
                           side * std::hypot(drift.l, drift.b);
      return galaxy_.beta * speed * speed / (2 * terms(point).w) - 1;
    };
    constexpr int kSteps = 4;
    double low = scanned[0];
    for (std::size_t i = kSteps; i < kSteps * scanned.size(); ++i) {
      const double high = std::lerp(scanned[i / kSteps - 1], scanned[i / kSteps],
                                    static_cast<double>(i % kSteps + 1) / kSteps);
      if (low < high && excess(low) * excess(high) < 0)
        breaks.push_back(find_root(excess, low, high));
      low = high;
    }
    if (!line_.moves()) break;
  }
}

/// Short events come from so near either end that a lens of typical speed can cause them.
std::vector<double> LineIntegrals::breaks_for(double that) const {
  const double scale =
      4 * units::kEinstein * line_.distance * std::pow(units::kCrossingDays / that, 2);
  std::vector<double> breaks = core_breaks_;
  for (const double side : {-1.0, 1.0}) {
    const Point end = point_at(side * kFarEnd);
    const SkyVector drift = line_velocity(end);
    const double reach = std::log(scale / (terms(end).w + drift.l * drift.l + drift.b * drift.b));
    const double outermost =
        std::max(reach, side < 0 ? -core_breaks_.front() : core_breaks_.back());
    breaks.insert(breaks.end(), {side * (outermost + 10), side * (outermost + 2)});
    for (const double inward : {1.0, 4.0}) {
      if (reach > inward + 1) breaks.push_back(side * (reach - inward));
    }
  }
  if (line_.moves()) add_ridge_breaks(scale, breaks);
  if (galaxy_.beta > kAbruptBeta) add_escape_breaks(that, breaks);
  return sorted_with(breaks, {});
}

double LineIntegrals::rate_per_log_duration(double that) const {
  const auto integrand = [&](double z) {
    const Point p = point_at(z);
    const double speed = 2 * p.einstein_radius * units::kCrossingDays / that;
    return 2 * p.einstein_radius * speed * speed * speed * ring_density(p, speed) * p.x * p.rest;
  };
  const double tolerance = galaxy_.beta > kAbruptBeta ? 1e-9 : 3e-8;
  return line_.distance / units::kCrossingYears * integrate(integrand, breaks_for(that), tolerance);
}

}  // namespace machosim::analytic
