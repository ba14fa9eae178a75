// One event's fluxes and errors, a block of visits at a time. Fluxes are over the baseline's.
//
// A Wave is whatever takes a block's 32 visits: a GPU's warp, or some vectors in turn. It has
//   Real, kParts       the number type, and how many of them make a block
//   load(block, part)  that part of a block's floats
//   any(test)          whether a test holds in some lane
//   ballot(test, part) the lanes where it holds, as bits of the block
//   total(parts)       the sum of a block, by the tree that pairs lanes 16 apart, then 8, …
//   noise(key, block, part)  the visits' random words
#pragma once

#include "kernels/observing/light_curve.h"

namespace machosim::kernel {

/// No visit is significant with a smaller A - 1.
inline constexpr float kLeastExcess = 1e-3F;

/// Consecutive blocks.
struct Window {
  std::uint32_t first, end;
};

MACHOSIM_INLINE Window window_of(Section section) {
  return {section.first_block,
          section.first_block + (section.visits + kBlockVisits - 1) / kBlockVisits};
}

template <class Wave>
struct Photometry {
  using Real = typename Wave::Real;

  const Observation& survey;
  const LightCurve& curve;
  Wave& wave;

  [[nodiscard]] MACHOSIM_INLINE const float* star() const {
    return survey.stars.rows + std::size_t{curve.star} * (survey.visits.band_count + 1);
  }

  [[nodiscard]] MACHOSIM_INLINE Real load(VisitColumn column, std::uint32_t block,
                                          unsigned part) const {
    return wave.load(survey.visits.columns + (column * survey.visits.stride + block * kBlockVisits),
                     part);
  }

  /// The section's blocks, less those in which A - 1 is surely below `excess`. A point's is under
  /// 2/u⁴, and no part of a source is nearer than u - ρ.
  [[nodiscard]] MACHOSIM_INLINE Window above(float excess, Section section) const {
    const float u = curve.source.radius + sqrt(sqrt(2.0F / excess));
    const auto days = [u](Escape escape) { return (u + escape.lead) * escape.slowness; };
    const float peak = curve.peak.leading;
    const float reach =
        at_most(at_most(days(curve.steady), days(curve.offset)), days(curve.heliocentric)) +
        4e-7F * at_least(peak, -peak);
    const Window all = window_of(section);
    const float* const times = survey.visits.columns + std::size_t{all.first} * kBlockVisits;
    const auto is_over = [&](std::uint32_t i) {
      return times[(i + 1) * kBlockVisits - 1] < peak - reach;
    };
    const auto has_begun = [&](std::uint32_t i) {
      return times[std::size_t{i} * kBlockVisits] <= peak + reach;
    };
    return {all.first + first_to_fail(all.end - all.first, is_over),
            all.first + first_to_fail(all.end - all.first, has_begun)};
  }

  /// A - 1. Parallax is in the geocentric frame at the peak (Gould 2004).
  [[nodiscard]] MACHOSIM_INLINE Real excess(std::uint32_t block, unsigned part) const {
    const auto since = [&](VisitColumn column, TwoFloats start) {
      return (load(column, block, part) - start.leading) +
             (load(static_cast<VisitColumn>(column + 1), block, part) - start.rest);
    };
    const Real days = since(kVisitTime, curve.peak);
    Real along = days * curve.rate;
    Real across = curve.impact;
    if (survey.orbit.days != nullptr) {
      const Real south = fma(days, -curve.north_speed, since(kNorth, curve.north));
      const Real west = fma(days, -curve.east_speed, since(kEast, curve.east));
      along = fma(south, -curve.parallax_north, fma(west, -curve.parallax_east, along));
      across = fma(west, -curve.parallax_north, fma(south, curve.parallax_east, across));
    }
    const Real square = at_most(fma(along, along, fma(across, across, 1e-24F)), 1e9F);
    const Real found =
        survey.magnifications.cubics == nullptr
            ? point_excess(square, sqrt(square * (square + 4.0F)))
            : finite_source_excess(survey.magnifications.cubics, curve.source, square,
                                   [&](const auto& test) { return wave.any(test); });
    return select(found < 1e-12F, 0.0F, found);  // whose square would be a slow denormal
  }

  struct Variances {
    Real baseline, magnified;
  };

  /// `faintness` is 1/F_0, and `rise` is F/F_0 - 1.
  [[nodiscard]] MACHOSIM_INLINE Variances variances(std::uint32_t block, unsigned part,
                                                    Real faintness, Real rise) const {
    const Real depth = at_most(load(kDepthFlux, block, part) * faintness, kMostDepthRatio);
    const Real linear = depth * survey.noise.linear;
    const Real sky = depth * depth * survey.noise.gamma;
    const Real flux = rise + 1.0F;
    return {sky + (linear + survey.noise.floor_square),
            fma(flux, fma(flux, survey.noise.floor_square, linear), sky)};
  }
};

}  // namespace machosim::kernel
