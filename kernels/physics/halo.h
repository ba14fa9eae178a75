// The halo's distribution function F(E, L_z) = a L_z² ε^(4/β-3/2) + b ε^(4/β-1/2) + c ε^(2/β-1/2).
//
// Velocities ν are in units of √(2w), with w = βΨ at the lens, so that ε ∝ 1 - βν². Their
// components lie along increasing l, increasing b and the line of sight. A Maxwellian halo is term
// C at β = 0.
#pragma once

#include "kernels/physics/distance.h"

namespace machosim::kernel {

struct Halo {
  float beta;  ///< never exactly 0: 1e-12 stands for it
  float two_over_beta;
  float flattening;    ///< term A's density, per (R/s)²
  float core;          ///< term B's density, per 1/s²
  float envelope;      ///< term C's density
  float scale_radius;  ///< NFW's r_s; 0 for every other halo
  /// L_z per unit velocity along l (linear in δ), b and the line of sight. Their squares sum to R².
  float lever_l_slope, lever_l_offset, lever_b, lever_n;
  float norm_2, norm_4;  ///< 2π/N_2 and 2π/N_4
};

/// The halo at one point. The terms' densities are in a common unit, which `column` supplies.
template <class Real>
struct LocalHalo {
  Real speed_unit;  ///< √w, over its value where s = 1
  Real column;      ///< the terms' unit of density × d(front)/du
  Real term_a;      ///< per R²
  Real term_b;
  Real lever_l;
};

template <class Real>
MACHOSIM_INLINE LocalHalo<Real> halo_at(const Halo& halo, const PathPoint<Real>& point) {
  const Real speed_unit = exp2(log2(point.radius) * (-0.5F * halo.beta));
  const Real inverse = 1.0F / point.radius;
  Real column = speed_unit * speed_unit * inverse;
  if (halo.scale_radius > 0) {
    const Real outer = point.radius + halo.scale_radius;
    column = 1.0F / (outer * outer);
  }
  const Real inverse_square = inverse * inverse;
  return {speed_unit, column * point.stretch, inverse_square * halo.flattening,
          inverse_square * halo.core, fma(point.offset, halo.lever_l_slope, halo.lever_l_offset)};
}

/// ρ_A + ρ_B + ρ_C.
template <class Real>
MACHOSIM_INLINE Real density(const Halo& halo, const LocalHalo<Real>& local) {
  const float fixed_levers = halo.lever_b * halo.lever_b + halo.lever_n * halo.lever_n;
  const Real cylinder_square = fma(local.lever_l, local.lever_l, fixed_levers);
  return fma(local.term_a, cylinder_square, local.term_b + halo.envelope);
}

/// ε, over its value at rest, and its power 2/β, which is exp(-2ν²) at β = 0.
template <class Real>
struct Binding {
  Real energy;
  Real power;
};

template <class Real>
MACHOSIM_INLINE Binding<Real> binding(const Halo& halo, Real speed_square) {
  const Real loss = at_least(speed_square * -halo.beta, -1.0F + 0x1p-24F);
  const Real exponent = log2p1(loss) * halo.two_over_beta;
  // Unbound lenses, and those too rare to matter, get exactly 0 rather than a slow denormal.
  return {loss + 1.0F, select(exponent < -47.0F, 0.0F, exp2(exponent))};
}

/// F integrated along the line-of-sight velocity, per unit ν⊥² and averaged over direction.
template <class Real>
MACHOSIM_INLINE Real sky_distribution(const Halo& halo, const LocalHalo<Real>& local, Real nu_l,
                                      Real nu_b, Real speed_square) {
  const Binding<Real> bound = binding(halo, speed_square);
  const Real spin = fma(local.lever_l, nu_l, nu_b * halo.lever_b);
  const Real anisotropy = fma(spin * spin / bound.energy, 8.0F, halo.lever_n * halo.lever_n);
  const Real terms_ab = fma(local.term_a, anisotropy, local.term_b) * (4.0F + halo.beta);
  return bound.power * fma(terms_ab, bound.power, halo.envelope * (2.0F + halo.beta));
}

/// F itself, in the measure of `sky_distribution` and per unit v_los/√w.
template <class Real>
MACHOSIM_INLINE Real full_distribution(const Halo& halo, const LocalHalo<Real>& local, Real nu_l,
                                       Real nu_b, Real nu_n) {
  const Binding<Real> bound = binding(halo, fma(nu_l, nu_l, fma(nu_b, nu_b, nu_n * nu_n)));
  const Real spin = fma(local.lever_l, nu_l, fma(nu_b, halo.lever_b, nu_n * halo.lever_n));
  const Real anisotropy = spin * spin / bound.energy * (8.0F - halo.beta);
  const Real terms_ab = fma(local.term_a, anisotropy, local.term_b) * halo.norm_4;
  return bound.power * fma(terms_ab, bound.power, halo.envelope * halo.norm_2) / sqrt(bound.energy);
}

}  // namespace machosim::kernel
