// One weighted lens where a table is involved: a population with Gaussian velocities, or sources
// that are spread along the line, or both. Tallies and catalogs share the draw.
#pragma once

#include "kernels/physics/candidate.h"
#include "kernels/physics/score.h"

namespace machosim::kernel {

MACHOSIM_INLINE bool uses_tables(const LensModel& model) {
  return model.lenses.cells != nullptr || model.sources.cells != nullptr;
}

template <class Real>
struct Draw {
  Real front, behind;  ///< `behind` is 0 for a lens behind its source, which has no weight
  /// For a Gaussian population, the velocity across the moving line. For the halo, the lens's own.
  Real velocity_l, velocity_b, velocity_n;
  Real einstein_square, speed_square;
  Real rate, depth;  ///< before the model's scales
};

/// Uniforms take a word's top 23 bits, so the low bytes of three words make another.
template <class Word>
MACHOSIM_INLINE Word spare_word(const Block<Word>& block) {
  return block.x << 24U | (block.y & 0xFFU) << 16U | (block.z & 0xFFU) << 8U;
}

template <class Word>
MACHOSIM_INLINE auto draw_source(const LensModel& model, const Block<Word>& random) {
  return point_at<true>(model.sources, uniform(random.w) * model.sources.count);
}

/// The source's velocity less the observer's.
template <class Real, class Word>
MACHOSIM_INLINE Direction<Real> draw_source_velocity(const TablePoint<Real>& source,
                                                     const Block<Word>& more) {
  const Direction<Real> z = draw_normals(uniform(more.z), uniform(more.w));
  return {fma(source.spread_l, z.cosine, source.mean_l),
          fma(source.spread_lb, z.cosine, fma(source.spread_b, z.sine, source.mean_b))};
}

/// Takes the line's velocity at x from a lens's. The covariances add: Σ_lens + x² Σ_source.
template <class Real>
MACHOSIM_INLINE void subtract_source(TablePoint<Real>& lens, const TablePoint<Real>& source,
                                     Real x) {
  const Real l = x * source.spread_l;
  const Real lb = x * source.spread_lb;
  const Real b = x * source.spread_b;
  const Real spread_l = sqrt(fma(lens.spread_l, lens.spread_l, l * l));
  const Real inverse = 1.0F / spread_l;
  const Real skew = (lens.spread_l * lb - l * lens.spread_lb) * inverse;
  lens.spread_b = sqrt(fma(lens.spread_b, lens.spread_b, fma(b, b, skew * skew)));
  lens.spread_lb = fma(lens.spread_l, lens.spread_lb, l * lb) * inverse;
  lens.spread_l = spread_l;
  lens.mean_l = lens.mean_l - x * source.mean_l;
  lens.mean_b = lens.mean_b - x * source.mean_b;
}

/// With spread sources, the source comes first, and the lens from the cells in front of it. For a
/// source at one distance, the host has already taken the line's velocity from the table's.
template <class Word>
MACHOSIM_INLINE auto draw_gaussian_lens(const LensModel& model, const Block<Word>& random) {
  using Real = decltype(uniform(random.x));
  const bool is_spread = model.sources.cells != nullptr;
  TablePoint<Real> source{model.source_start, model.source_rest, 1.0F, 0.0F, 0.0F, 0.0F, 0.0F, 0.0F,
                          model.lenses.count};
  if (is_spread) source = draw_source(model, random);
  TablePoint<Real> lens = point_at<false>(model.lenses, uniform(random.x) * source.reach);
  const Real front = lens.start + lens.offset;
  const Real behind = at_least((source.start - lens.start) + (source.offset - lens.offset), 0.0F);
  const Real x = front / (front + behind);
  if (is_spread) subtract_source(lens, source, x);

  const Direction<Real> z = draw_normals(uniform(random.y), uniform(random.z));
  const Real along_l = fma(lens.spread_l, z.cosine, lens.mean_l);
  const Real along_b = fma(lens.spread_lb, z.cosine, fma(lens.spread_b, z.sine, lens.mean_b));
  const Real speed_square = fma(along_l, along_l, fma(along_b, along_b, 1e-12F));
  const Real einstein_square = x * behind;
  const Real column = lens.weight * source.weight;
  return Draw<Real>{front,
                    behind,
                    along_l,
                    along_b,
                    0.0F,
                    einstein_square,
                    speed_square,
                    column * sqrt(einstein_square * speed_square),
                    column * einstein_square};
}

/// The halo's lens is drawn as for a catalog, out to the farthest source.
template <class Word>
MACHOSIM_INLINE auto draw_halo_lens(const LensModel& model, const Block<Word>& random,
                                    const Block<Word>& more) {
  using Real = decltype(uniform(random.x));
  const TablePoint<Real> source = draw_source(model, random);
  const Direction<Real> drift = draw_source_velocity(source, more);
  const auto site = draw_site(model.path, uniform(random.x));
  const auto local = halo_at(model.halo, site);
  const auto sky = draw_sky_velocity(model.kinematics, uniform(random.y), uniform(random.z));
  const auto radial =
      draw_radial_velocity(model.kinematics, model.halo, sky.square, uniform(more.x));

  const Real behind = at_least((source.start - site.front) + source.offset, 0.0F);
  const Real x = site.front / (site.front + behind);
  const Real own_l = local.speed_unit * sky.nu_l;
  const Real own_b = local.speed_unit * sky.nu_b;
  const Real along_l = own_l - fma(x, drift.cosine, model.kinematics.observer_l);
  const Real along_b = own_b - fma(x, drift.sine, model.kinematics.observer_b);
  const Real speed_square = fma(along_l, along_l, fma(along_b, along_b, 1e-12F));
  const Real einstein_square = x * behind;
  const Real column = local.column * source.weight;
  const Real phase_space = full_distribution(model.halo, local, sky.nu_l, sky.nu_b, radial.nu_n) *
                           sky.jacobian * radial.jacobian;
  return Draw<Real>{site.front,
                    behind,
                    own_l,
                    own_b,
                    local.speed_unit * radial.nu_n,
                    einstein_square,
                    speed_square,
                    phase_space * column * sqrt(einstein_square * speed_square),
                    density(model.halo, local) * column * einstein_square};
}

/// `more` is used only with spread sources.
template <class Word>
MACHOSIM_INLINE auto draw_from_tables(const LensModel& model, const Block<Word>& random,
                                      const Block<Word>& more) {
  if (model.lenses.cells != nullptr) return draw_gaussian_lens(model, random);
  return draw_halo_lens(model, random, more);
}

template <class Word>
MACHOSIM_INLINE auto draw_tabled_mass(const LensModel& model, const Block<Word>& random,
                                      const Block<Word>& more) {
  return draw_log_mass(model.masses,
                       uniform(model.sources.cells != nullptr ? spare_word(more) : random.w));
}

template <class Real>
MACHOSIM_INLINE auto score_draw(const LensModel& model, const Draw<Real>& draw, Real log_mass) {
  const Real duration_square =
      at_least(draw.einstein_square * model.duration_scale / draw.speed_square, 1e-30F);
  return score_of(model, log2(duration_square) + log_mass, draw.rate * model.rate_scale,
                  draw.depth * model.depth_scale);
}

template <class Real>
MACHOSIM_INLINE Candidate<Real> candidate_of(const LensModel& model, const Draw<Real>& draw,
                                             Real log_mass, Real luck) {
  return {draw.front,
          draw.behind,
          draw.velocity_l,
          draw.velocity_b,
          draw.velocity_n,
          log_mass,
          draw.rate * model.event_scale,
          luck};
}

}  // namespace machosim::kernel
