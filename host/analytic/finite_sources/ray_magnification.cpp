#include "host/analytic/finite_sources/ray_magnification.h"

#include <algorithm>
#include <cmath>

#include "host/model/units.h"
#include "host/support/tanh_sinh.h"

namespace machosim::analytic {
namespace {

/// ∫ (A - 1) s ds from s to infinity, for a point at the distance s.
double excess_beyond(double s) { return 4 / std::pow(std::sqrt(s * s + 4) + s, 2); }

/// ∫ (A - 1) × brightness × s ds along a ray, whose line crosses the source from `near` to `far`.
template <int kSteps>
double along_ray(double near, double far, double rho, double limb) {
  const double start = std::max(near, 0.0);
  const double uniform = excess_beyond(start) - excess_beyond(far);
  if (limb == 0) return uniform;
  const auto darkened = [=](double s) {
    const double root = std::sqrt(s * s + 4);
    return 4 / (root * (s * s + 2 + s * root)) * std::sqrt(std::max((far - s) * (s - near), 0.0));
  };
  return (1 - limb) * uniform + limb * tanh_sinh<kSteps>(darkened, start, far) / rho;
}

template <int kSteps>
double over_rays(double u, double rho, double limb) {
  const auto from_outside = [=](double angle) {  // the ray's own has the sine ρ sin(angle)/u
    const double half = rho * std::cos(angle);
    const double middle = std::sqrt((u - rho) * (u + rho) + half * half);
    return along_ray<kSteps>(middle - half, middle + half, rho, limb) * half / middle;
  };
  const auto from_inside = [=](double angle) {  // a ray, and the one opposite
    const double middle = u * std::cos(angle);
    const double half = std::sqrt((rho - u) * (rho + u) + middle * middle);
    return along_ray<kSteps>(middle - half, middle + half, rho, limb) +
           along_ray<kSteps>(-middle - half, half - middle, rho, limb);
  };
  const double half_turn = u < rho ? tanh_sinh<kSteps>(from_inside, 0, units::kPi / 2)
                                   : tanh_sinh<kSteps>(from_outside, 0, units::kPi / 2);
  return 2 * half_turn / (units::kPi * rho * rho * (1 - limb / 3));
}

}  // namespace

double excess_along_rays(double u, double rho, double limb) {
  return rho < 3 ? over_rays<6>(u, rho, limb) : over_rays<12>(u, rho, limb);
}

}  // namespace machosim::analytic
