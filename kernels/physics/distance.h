// Where a lens sits on the line of sight.
//
// Along the line, the halo's softened radius is proportional to s = √(h² + δ²), with δ the distance
// past the closest approach. Drawing δ = h sinh θ with θ uniform gives the density 1/s, which
// follows the lenses from a narrow core out to a distant source. A polynomial warp of θ, fitted to
// each line, then thins the draws at the ends, where R_E vanishes. Lengths are in units of the
// smallest s.
#pragma once

#include "kernels/math/elementary.h"

namespace machosim::kernel {

struct Path {
  /// The share of θ's range is warp_1 u + warp_2 u² + warp_3 u³ + warp_4 u⁴, which rises to 1.
  float warp_1, warp_2, warp_3, warp_4;
  float octaves;        ///< (θ at the source - θ at the Sun) / ln 2
  float outward;        ///< (s + δ)/2 at the Sun
  float inward;         ///< (s - δ)/2 at the Sun
  float source_growth;  ///< 2^octaves - 1
  float source_inward;  ///< (s - δ)/2 at the source
};

template <class Real>
struct PathPoint {
  Real front;    ///< distance from the Sun
  Real behind;   ///< distance to the source
  Real offset;   ///< δ
  Real radius;   ///< s
  Real stretch;  ///< the warp's slope: d(front)/du = s × stretch × octaves × ln 2
};

/// `front` and `behind` are sums of positive terms, so neither loses digits to cancellation.
template <class Real>
MACHOSIM_INLINE PathPoint<Real> draw_place(const Path& path, Real u) {
  const Real share = u * polynomial(u, path.warp_1, path.warp_2, path.warp_3, path.warp_4);
  const Real growth = exp2m1(share * path.octaves);
  const Real decay = 1.0F / (growth + 1.0F);
  const Real outward = fma(growth, path.outward, path.outward);
  const Real inward = decay * path.inward;
  const Real remaining = at_least(path.source_growth - growth, 1e-7F * path.source_growth);
  return {growth * (inward + path.outward),
          remaining * fma(decay, path.source_inward, path.outward), outward - inward,
          outward + inward,
          polynomial(u, path.warp_1, 2 * path.warp_2, 3 * path.warp_3, 4 * path.warp_4)};
}

}  // namespace machosim::kernel
