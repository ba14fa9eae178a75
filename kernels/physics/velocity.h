// Proposals for a lens's velocity. Their tails fall more slowly than F's for every valid β, so that
// the weight, F × the Jacobian, is bounded.
#pragma once

#include "kernels/physics/halo.h"

namespace machosim::kernel {

struct Kinematics {
  float sky_scale;     ///< the proposal's typical ν⊥²
  float radial_scale;  ///< and its typical v_los/√w
  /// The line of sight moves at observer + drift × front, in units of √(2w) where s = 1.
  float observer_l, observer_b, drift_l, drift_b;
  bool moving;
};

template <class Real>
struct SkyVelocity {
  Real nu_l, nu_b;
  Real square;    ///< ν⊥²
  Real jacobian;  ///< d(square)/du
};

/// ν⊥² = scale u (9 - 5u)/4√(1 - u), in a uniform direction. The middle factor is a fit, which
/// brings the proposal near the distribution of speeds among events.
template <class Real>
MACHOSIM_INLINE SkyVelocity<Real> draw_sky_velocity(const Kinematics& kinematics, Real u_speed,
                                                    Real u_direction) {
  const Real stretch = 1.0F / sqrt(1.0F - u_speed);
  const Real scaled = stretch * kinematics.sky_scale;
  const Real square = scaled * u_speed * polynomial(u_speed, 2.25F, -1.25F);
  const Real speed = sqrt(square);
  const Direction<Real> heading = direction(u_direction);
  return {speed * heading.cosine, speed * heading.sine, square,
          scaled * stretch * stretch * polynomial(u_speed, 2.25F, -3.625F, 1.875F)};
}

template <class Real>
struct RadialVelocity {
  Real nu_n;
  Real jacobian;  ///< d(v_los/√w)/du
};

/// v_los/√w = scale z/√(1 - z²) × √(1 - βν⊥²), with z = 2u - 1. The last factor makes ε a product
/// of a sky-plane part and a radial part, which is what lets the weight's bound be proved.
template <class Real>
MACHOSIM_INLINE RadialVelocity<Real> draw_radial_velocity(const Kinematics& kinematics,
                                                          const Halo& halo, Real sky_square,
                                                          Real u) {
  const Real room = at_least(fma(sky_square, -halo.beta, 1.0F), 0.0F);
  const Real squeeze = 4.0F * u * (1.0F - u);
  const Real scaled = sqrt(room / squeeze) * kinematics.radial_scale;
  return {scaled * (u - 0.5F) * 1.41421354F, (scaled + scaled) / squeeze};
}

/// v⊥² against the moving line of sight.
template <class Real>
MACHOSIM_INLINE Real crossing_speed_square(const Kinematics& kinematics,
                                           const PathPoint<Real>& point,
                                           const LocalHalo<Real>& local,
                                           const SkyVelocity<Real>& sky) {
  if (!kinematics.moving) return local.speed_unit * local.speed_unit * sky.square;
  const Real along_l = fma(local.speed_unit, sky.nu_l,
                           fma(point.front, -kinematics.drift_l, -kinematics.observer_l));
  const Real along_b = fma(local.speed_unit, sky.nu_b,
                           fma(point.front, -kinematics.drift_b, -kinematics.observer_b));
  return fma(along_l, along_l, fma(along_b, along_b, 1e-20F));  // never 0, which t̂ divides by
}

}  // namespace machosim::kernel
