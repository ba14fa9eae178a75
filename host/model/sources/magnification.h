// The magnification by a point lens, of a point source and of a finite one. Lengths are in
// Einstein radii. The quadratures have another method, in analytic/finite_sources.
#pragma once

namespace machosim {

/// Of a point, at the impact parameter u.
double magnification(double u);

/// A - 1, which keeps its digits where A is near 1.
double excess_magnification(double u);

/// The same for a finite source of radius `rho`, whose brightness is 1 - limb (1 - √(1 - r²)).
double excess_magnification(double u, double rho, double limb);

}  // namespace machosim
