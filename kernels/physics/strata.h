// Equally likely boxes in the space of a lens's variates, which the host makes small where events
// are many. The weights are then nearly equal, even if only a sliver of the line counts, and only
// the smallest stars.
//
// An axis counts the cells of a table. A box's span on it is a power of two, and its start is a
// multiple of that, so a place within a cell keeps its precision however small the box.
#pragma once

#include "kernels/random/uniform.h"

namespace machosim::kernel {

/// In the order of a box's floats, which are each axis's start and span.
enum StratumAxis : std::uint8_t {
  kLensAxis,
  kRadiusAxis,
  kSourceAxis,
  kMassAxis,
  kSpeedAxis,
  kAxes
};

inline constexpr unsigned kBoxFloats = 12;

struct Strata {
  const float* boxes;  ///< null if the variates are drawn over their whole ranges
  float scale;         ///< a box's weight, over the product of its spans
  std::uint32_t log2_boxes;
  bool splits_speed;
};

template <class Real>
struct Place {
  Real cell;    ///< a whole number
  Real within;  ///< from 0 to 1
};

/// `position` counts cells from the first.
template <class Real>
MACHOSIM_INLINE Place<Real> place_at(Real position) {
  const Real cell = to_real(floor_word(position));
  return {cell, position - cell};
}

/// Either the start is a whole number, or the span lies within one cell.
template <class Real>
MACHOSIM_INLINE Place<Real> place_in_box(Real start, Real span, Real u) {
  const Place<Real> first = place_at(start);
  const Place<Real> step = place_at(span * u);
  return {first.cell + step.cell, first.within + step.within};
}

/// The top bits of a word pick the box.
template <class Word>
MACHOSIM_INLINE Word box_row(const Strata& strata, Word bits) {
  return (bits >> (32U - strata.log2_boxes)) * kBoxFloats;
}

/// The bits that are left make a uniform: the midpoint of one of as many cells as they can count.
template <class Word>
MACHOSIM_INLINE auto uniform_after_box(const Strata& strata, Word bits) {
  return uniform(bits << strata.log2_boxes) +
         static_cast<float>((1U << (strata.log2_boxes - 9)) - 1) * kUniformMargin;
}

}  // namespace machosim::kernel
