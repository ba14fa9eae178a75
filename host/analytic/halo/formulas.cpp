#include "host/analytic/halo/formulas.h"

#include <cmath>

#include "host/model/units.h"
#include "host/support/special_functions.h"

namespace machosim::analytic {
namespace {

using special::tgamma_delta_ratio;
using units::kGravity;
using units::kPi;

/// Below this, β changes nothing in double precision.
constexpr double kFlat = 1e-14;

double softened_square(const Galaxy& g, double radius_square, double height) {
  return g.core_radius * g.core_radius + radius_square + height * height / (g.q * g.q);
}

double w_of(const Galaxy& g, double s_square) {
  if (g.beta == 0) return g.v0 * g.v0;
  return g.v0 * g.v0 * std::pow(g.core_radius * g.core_radius / s_square, g.beta / 2);
}

/// N_k, the integral of ε^(k/β - 1/2) over velocity, in units of w^(3/2).
double velocity_volume(double beta, double k) {
  if (std::abs(beta) < kFlat) return std::pow(2 * kPi / k, 1.5);
  const double p = beta > 0 ? k / beta + 0.5 : -k / beta - 1;
  return std::pow(2 * kPi / std::abs(beta), 1.5) * tgamma_delta_ratio(p, 1.5);
}

}  // namespace

Terms terms_at(const Galaxy& galaxy, double radius_square, double height) {
  const Galaxy& g = galaxy;
  const double s2 = softened_square(g, radius_square, height);
  const double w = w_of(g, s2);
  const double local = g.local_density * 1e9;
  if (g.kind == HaloKind::kCoredIsothermal) {
    return {0, 0, local * softened_square(g, g.solar_radius * g.solar_radius, 0) / s2, w};
  }
  if (g.kind == HaloKind::kNfw) {
    const double r = std::sqrt(s2);
    const double outer = (g.solar_radius + g.scale_radius) / (r + g.scale_radius);
    return {0, 0, local * g.solar_radius / r * outer * outer, w};
  }
  const double q2 = g.q * g.q;
  const double k = w / (4 * kPi * kGravity * q2 * s2);
  return {k * (2 + g.beta) * (1 - q2) / s2, k * (2 + g.beta) * g.core_radius * g.core_radius / s2,
          k * std::max(2 * q2 - 1 - g.beta, 0.0), w};
}

double density(const Galaxy& galaxy, double radius, double height) {
  const Galaxy& g = galaxy;
  if (!g.is_power_law()) return terms_at(g, radius * radius, height).c;
  const double q2 = g.q * g.q;
  const double s2 = softened_square(g, radius * radius, height);
  const double numerator = g.core_radius * g.core_radius * (1 + 2 * q2) +
                           radius * radius * (1 - g.beta * q2) +
                           height * height * (2 - (1 + g.beta) / q2);
  return w_of(g, s2) / (4 * kPi * kGravity * q2) * numerator / (s2 * s2);
}

Potential::Potential(const Galaxy& galaxy)
    : galaxy_(galaxy),
      sun_square_(softened_square(galaxy, galaxy.solar_radius * galaxy.solar_radius, 0)),
      w_sun_(w_of(galaxy, sun_square_)) {}

double Potential::depth(double radius, double height) const {
  return std::log(sun_square_ / softened_square(galaxy_, radius * radius, height)) / 2;
}

double Potential::at_depth(double depth) const {
  const double beta = galaxy_.beta;
  return w_sun_ * (std::abs(beta) < kFlat ? depth : std::expm1(beta * depth) / beta);
}

std::optional<Potential> potential_of(const Lenses& lenses) {
  const Galaxy* const galaxy = std::get_if<Galaxy>(&lenses.kind);
  if (galaxy == nullptr || !galaxy->is_power_law()) return std::nullopt;
  return Potential(*galaxy);
}

double binding_power(double beta, double y, double k) {
  if (std::abs(beta) < kFlat) return std::exp(-k * y);
  if (beta * y >= 1) return 0;
  // log is much the quicker, and its rounding shows only over a small β.
  return std::exp(k / beta *
                  (std::abs(beta) > 1e-3 ? std::log(1 - beta * y) : std::log1p(-beta * y)));
}

// Evans's constants, with ε measured against its value at the Sun so that Rc = 0 is no special
// case.
DistributionFunction::DistributionFunction(const Galaxy& galaxy) : beta_(galaxy.beta) {
  const Terms sun = terms_at(galaxy, galaxy.solar_radius * galaxy.solar_radius, 0);
  w_sun_ = sun.w;
  const double volume = std::pow(sun.w, 1.5);
  a_ = sun.a_per_square * (4 - beta_ / 2) / (sun.w * volume * velocity_volume(beta_, 4));
  b_ = sun.b / (volume * velocity_volume(beta_, 4));
  c_ = sun.c / (volume * velocity_volume(beta_, 2));
}

double DistributionFunction::operator()(double energy, double angular_momentum) const {
  const double y = -energy / w_sun_;
  return a_ * angular_momentum * angular_momentum * binding_power(beta_, y, 4 - 1.5 * beta_) +
         b_ * binding_power(beta_, y, 4 - beta_ / 2) + c_ * binding_power(beta_, y, 2 - beta_ / 2);
}

double mean_sky_speed(double beta, double k) {
  if (std::abs(beta) < kFlat) return std::sqrt(kPi / (2 * k));
  const double n = beta > 0 ? k / beta + 2 : -k / beta - 1.5;
  return std::sqrt(kPi / (2 * std::abs(beta))) * tgamma_delta_ratio(n, 0.5);
}

}  // namespace machosim::analytic
