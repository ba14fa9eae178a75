// One weighted lens, and what it adds to the tallies.
#pragma once

#include "kernels/physics/lens_model.h"
#include "kernels/random/uniform.h"

namespace machosim::kernel {

/// Weights are whole numbers below this. They add to the same bits in any order.
inline constexpr float kWeightLimit = 0x1p24F;

/// The most lenses whose squared weights a 64-bit sum can hold.
inline constexpr std::uint64_t kLensesPerSum = 1U << 16U;

template <class Word>
struct Score {
  /// The histogram's cell. A lens with a NaN or an impossible weight adds 1 to the cell past the
  /// last.
  Word cell;
  Word rate;
  Word depth;
  Word detected;
  Word time;  ///< the weight of Γ⟨t̂⟩ with finite sources; for points it would be the depth's
};

template <class Real>
MACHOSIM_INLINE Real cell_of(const DurationGrid& grid, Real log_duration) {
  return at_most(at_least(fma(log_duration, grid.slope, grid.offset), 0.0F), grid.last);
}

/// The weights are in the tallies' units. The efficiency is read at `log_timed`.
template <class Real>
MACHOSIM_INLINE auto score_of(const LensModel& model, Real log_duration, Real log_timed, Real rate,
                              Real depth) {
  const auto cell = cell_of(model.histogram, log_duration);

  // As bit patterns, NaNs, infinities and negative numbers all lie above the limit.
  const auto sound = max(max(to_bits(rate), to_bits(depth)), to_bits(cell)) < to_bits(kWeightLimit);
  Score<decltype(floor_word(cell))> score{
      floor_word(select(sound, cell, model.histogram.last + 1.0F)),
      nearest_word(select(sound, rate, 1.0F)), nearest_word(select(sound, depth, 0.0F)), 0U, 0U};
  if (model.efficiency != nullptr) {
    const auto place = floor_word(select(sound, cell_of(model.survey, log_timed), 0.0F));
    score.detected = nearest_word(select(sound, rate * gather(model.efficiency, place), 0.0F));
  }
  return score;
}

/// A lens of the halo, in front of a source at one distance.
template <class Word>
MACHOSIM_INLINE Score<Word> score_lens(const LensModel& model, const Block<Word>& random) {
  const auto sky = draw_sky_velocity(model.kinematics, uniform(random.y), uniform(random.z));
  const auto point = draw_place(model.path, uniform(random.x));
  const auto local = halo_at(model.halo, point);
  const auto einstein_square = point.front * point.behind;  // ∝ R_E²/m
  const auto speed_square = crossing_speed_square(model.kinematics, point, local, sky);

  // t̂² = 4 R_E²/v⊥², dτ ∝ ρ R_E²/m and dΓ ∝ F R_E v⊥/m.
  auto log_duration = log2(einstein_square * model.duration_scale / speed_square);
  if (model.masses.kind != MassKind::kSingle) {
    log_duration = log_duration + draw_log_mass(model.masses, uniform(random.w));
  }
  const auto depth =
      density(model.halo, local) * local.column * einstein_square * model.depth_scale;
  const auto flux = local.column * sqrt(einstein_square * speed_square) * model.rate_scale;
  const auto rate =
      sky_distribution(model.halo, local, sky.nu_l, sky.nu_b, sky.square) * sky.jacobian * flux;
  return score_of(model, log_duration, log_duration, rate, depth);
}

}  // namespace machosim::kernel
