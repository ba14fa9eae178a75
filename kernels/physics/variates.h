// What a lens's random words stand for, where a table is involved.
//
// The first block gives the lens's place (x), speed (y) and direction (z), then the source's place
// or else its radius (w), and the mass. The second is needed for spread sources and for catalogs.
#pragma once

#include "kernels/physics/lens_model.h"

namespace machosim::kernel {

template <class Real>
struct Variates {
  Place<Real> lens, source, radius, mass;  ///< the halo's path is a single cell
  Real speed;
  Real weight;
};

/// Uniforms take a word's top 23 bits, so the low bytes of three words make another.
template <class Word>
MACHOSIM_INLINE Word spare_word(const Block<Word>& block) {
  return block.y << 24U | (block.z & 0xFFU) << 16U | (block.w & 0xFFU) << 8U;
}

/// Over their whole ranges, but that a lens is drawn from the cells in front of its source.
template <class Word>
MACHOSIM_INLINE auto draw_directly(const LensModel& model, const Block<Word>& random) {
  using Real = decltype(uniform(random.x));
  const Place<Real> none{0.0F, 0.0F};
  Variates<Real> drawn{{0.0F, uniform(random.x)}, none, none, none, uniform(random.y), 1.0F};
  Real reach = model.lenses.count;
  if (model.sources.cells != nullptr) {
    drawn.source = place_at(uniform(random.w) * model.sources.count);
    reach = gather(model.sources.cells + kReach, floor_word(drawn.source.cell) << kLog2CellFloats);
  }
  if (model.lenses.cells != nullptr) drawn.lens = place_at(drawn.lens.within * reach);
  return drawn;
}

template <class Word>
MACHOSIM_INLINE auto draw_in_box(const LensModel& model, const Block<Word>& random,
                                 const Block<Word>& more) {
  using Real = decltype(uniform(random.x));
  const bool is_spread = model.sources.cells != nullptr;
  const float* const boxes = model.strata.boxes;
  const Word row = box_row(model.strata, random.x);
  const auto [lens, lens_span, radius, radius_span] = gather_four(boxes + 2 * kLensAxis, row);
  const Place<Real> none{0.0F, 0.0F};
  Variates<Real> drawn{
      place_in_box(lens, lens_span, uniform_after_box(model.strata, random.x)),
      none,
      place_in_box(radius, radius_span, uniform(is_spread ? spare_word(more) : random.w)),
      none,
      uniform(random.y),
      lens_span * model.strata.scale * radius_span};
  if (is_spread || model.finite.masses.cells != nullptr) {
    const auto [source, source_span, mass, mass_span] = gather_four(boxes + 2 * kSourceAxis, row);
    drawn.source = place_in_box(source, source_span, uniform(random.w));
    drawn.mass = place_in_box(mass, mass_span, uniform(spare_word(random)));
    drawn.weight = drawn.weight * source_span * mass_span;
  }
  if (model.strata.splits_speed) {
    const Four<Real> speed = gather_four(boxes + 2 * kSpeedAxis, row);
    drawn.speed = fma(drawn.speed, speed.second, speed.first);
    drawn.weight = drawn.weight * speed.second;
  }
  return drawn;
}

template <class Word>
MACHOSIM_INLINE auto draw_variates(const LensModel& model, const Block<Word>& random,
                                   const Block<Word>& more) {
  if (model.strata.boxes != nullptr) return draw_in_box(model, random, more);
  return draw_directly(model, random);
}

}  // namespace machosim::kernel
