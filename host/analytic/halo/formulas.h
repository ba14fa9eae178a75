// The halo's formulas in double precision and physical units. The kernels have their own, on
// purpose: the cross-check is worth only as much as its two sides are independent.
#pragma once

#include <optional>

#include "host/model/lenses/halo.h"
#include "host/model/model.h"

namespace machosim::analytic {

/// The densities of F's three terms at one point, in M_sun/kpc³, and w = βΨ there.
/// A Maxwellian halo is term C alone, with w = v_circ².
struct Terms {
  double a_per_square;  ///< ρ_A / R²
  double b, c;
  double w;
};

Terms terms_at(const Galaxy& galaxy, double radius_square, double height);

/// In M_sun/kpc³, at cylindrical (R, z). For a power-law halo this is the paper's own form.
double density(const Galaxy& galaxy, double radius, double height);

/// Ψ - Ψ at the Sun, in km²/s², which is smooth through β = 0. Power-law halos only.
class Potential {
 public:
  explicit Potential(const Galaxy& galaxy);
  double operator()(double radius, double height) const { return at_depth(depth(radius, height)); }
  /// Its two halves. The depth is ln(s at the Sun / s), for the softened radius s.
  [[nodiscard]] double depth(double radius, double height) const;
  [[nodiscard]] double at_depth(double depth) const;

 private:
  Galaxy galaxy_;
  double sun_square_, w_sun_;
};

/// Nothing for lenses whose velocities do not come from one.
std::optional<Potential> potential_of(const Lenses& lenses);

/// (1 - β y)^(k/β): exp(-k y) at β = 0, and 0 where the base is negative.
double binding_power(double beta, double y, double k);

/// F(E, L_z) of a power-law halo, in M_sun kpc⁻³ (km/s)⁻³, with E = `Potential` - v²/2.
class DistributionFunction {
 public:
  explicit DistributionFunction(const Galaxy& galaxy);
  double operator()(double energy, double angular_momentum) const;

 private:
  double beta_, w_sun_, a_, b_, c_;
};

/// ⟨v⊥⟩/√w of the isotropic term F ∝ ε^(k/β - 1/2): the gamma functions of the paper's A1.
double mean_sky_speed(double beta, double k);

}  // namespace machosim::analytic
