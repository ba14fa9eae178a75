#include "host/model/sources/magnification.h"

#include <cmath>

#include "host/model/units.h"
#include "host/support/special_functions.h"
#include "host/support/tanh_sinh.h"

namespace machosim {
namespace {

using units::kPi;

/// Beyond so many radii, the closed form loses more to cancellation than a few points lose to 1e-9.
constexpr double kFarRadii = 16;

/// Gauss's two nodes in r², each at eight angles.
double far_excess(double u, double rho, double limb) {
  // The brightness's moments in r² fix the nodes, which are ±spread from a centre.
  const auto moment = [limb](double uniform, double darkened) {
    return ((1 - limb) * uniform + limb * darkened) / (1 - limb / 3);
  };
  const double mean = moment(1.0 / 2, 4.0 / 15);
  const double variance = moment(1.0 / 3, 16.0 / 105) - mean * mean;
  const double skew =
      (moment(1.0 / 4, 32.0 / 315) - 3 * mean * variance - mean * mean * mean) / (2 * variance);
  const double spread = std::sqrt(variance + skew * skew);
  double sum = 0;
  for (const double side : {-1.0, 1.0}) {
    const double r = rho * std::sqrt(mean + skew + side * spread);
    for (const double cosine :
         {-0.9238795325112867, -0.3826834323650898, 0.3826834323650898, 0.9238795325112867})
      sum += (1 - side * skew / spread) *
             excess_magnification(
                 std::sqrt(std::pow(u + r * cosine, 2) + r * r * (1 - cosine * cosine)));
  }
  return sum / 8;
}

/// For a lens many Einstein radii from the source's edge, where the closed form would be all
/// rounding. A point at the distance s has 2/s⁴ - 8/s⁶ + 30/s⁸, and each term has an exact mean
/// over a source.
double remote_excess(double u, double rho) {
  const double a = u * u;
  const double b = rho * rho;
  const double e = std::pow((u - rho) * (u + rho), -2);
  return e * (2 + e * (-4 * (2 * a + b) + 10 * e * (3 * a * a + 6 * a * b + b * b)));
}

/// Witt and Mao's (1994) closed form, with the elliptic integrals in Carlson's.
double uniform_excess(double u, double rho) {
  if (u > kFarRadii * rho) return far_excess(u, rho, 0);
  const double gap = u - rho;
  if (gap > 40) return remote_excess(u, rho);
  const double sum = u + rho;
  if (std::abs(gap) < 1e-14 * rho)
    return 2 / kPi * (1 / rho + (1 + 1 / (rho * rho)) * std::atan(rho)) - 1;
  const double root = std::sqrt(4 + gap * gap);
  const double one_less_n = gap * gap / (sum * sum);
  const double one_less_k_square = one_less_n * (4 + sum * sum) / (root * root);
  const double first = special::carlson_rf(0, one_less_k_square, 1);
  const double second = 2 * special::carlson_rg(0, one_less_k_square, 1);
  const double third = first + 4 * u * rho / (3 * sum * sum) *
                                   special::carlson_rj(0, one_less_k_square, 1, one_less_n);
  return (sum * root * second - gap * (8 + gap * sum) / root * first +
          4 * gap * gap * (1 + rho * rho) / (sum * root) * third) /
             (2 * kPi * rho * rho) -
         1;
}

/// A darkened source is a stack of uniform ones, of radius ρ sin θ. One has the lens on its edge.
template <int kSteps>
double stacked_excess(double u, double rho) {
  const auto layer = [=](double angle) {
    const double r = std::sin(angle);
    return r > 0 ? r * r * r * uniform_excess(u, rho * r) : 0;
  };
  const double edge = u < rho ? std::asin(u / rho) : 0;
  return (edge > 0 ? tanh_sinh<kSteps>(layer, 0, edge) : 0) +
         tanh_sinh<kSteps>(layer, edge, kPi / 2);
}

}  // namespace

double magnification(double u) { return (u * u + 2) / (u * std::sqrt(u * u + 4)); }

double excess_magnification(double u) {
  const double product = u * std::sqrt(u * u + 4);
  return 4 / (product * (u * u + 2 + product));
}

double excess_magnification(double u, double rho, double limb) {
  if (rho == 0) return excess_magnification(u);
  if (u > kFarRadii * rho) return far_excess(u, rho, limb);
  if (u < 1e-9 * rho) u = 0;  // whose square could underflow
  if (limb == 0) return uniform_excess(u, rho);
  const double stack = rho < 3 ? stacked_excess<5>(u, rho) : stacked_excess<10>(u, rho);
  return ((1 - limb) * uniform_excess(u, rho) + limb * stack) / (1 - limb / 3);
}

}  // namespace machosim
