// Whether a survey detects an event: its significant visits, and then all of its cuts.
#pragma once

#include "kernels/observing/chi_square.h"

namespace machosim::kernel {

#if defined(__CUDA_ARCH__)
MACHOSIM_INLINE std::uint32_t count_ones(std::uint32_t bits) { return __popc(bits); }
MACHOSIM_INLINE std::uint32_t leading_ones(std::uint32_t bits) {
  return __clz(static_cast<int>(~bits));
}
#else
MACHOSIM_INLINE std::uint32_t count_ones(std::uint32_t bits) { return __builtin_popcount(bits); }
/// Of bits that are not all ones.
MACHOSIM_INLINE std::uint32_t leading_ones(std::uint32_t bits) { return __builtin_clz(~bits); }
#endif

/// The bits of a block's visits that come before visit `end`.
MACHOSIM_INLINE std::uint32_t bits_before(std::uint32_t end, std::uint32_t block) {
  const std::uint32_t start = block * kBlockVisits;
  if (end <= start) return 0;
  return end - start >= kBlockVisits ? ~0U : (1U << (end - start)) - 1;
}

/// A bit for each visit at which A > 1.001 and the measured flux is at least F_0 + K σ(F_0).
template <class Wave>
MACHOSIM_INLINE std::uint32_t significant_visits(const Photometry<Wave>& seen,
                                                 std::uint32_t block) {
  using Real = typename Wave::Real;
  constexpr float kWidestNormalSquare = 28.2F;  // `normal_quantile` ends at 5.295
  const Observation& survey = seen.survey;
  std::uint32_t failed = 0;
  for (unsigned part = 0; part < Wave::kParts; ++part) {
    const Real excess = seen.excess(block, part);
    const Real rise = excess * seen.star()[0];
    const Real faintness =
        survey.visits.band_count == 1
            ? Real(seen.star()[1])
            : gather(seen.star() + 1, floor_word(seen.load(kVisitBand, block, part)));
    const auto [baseline, magnified] = seen.variances(block, part, faintness, rise);
    Real margin = select(Real(kLeastExcess) < excess,
                         fma(sqrt(baseline), -survey.cuts.significance, rise), -1e18F);
    // Noise is drawn only where it could change the answer.
    if (survey.noise.is_drawn && seen.wave.any(margin * margin < magnified * kWidestNormalSquare)) {
      const Real normal =
          normal_quantile(uniform(seen.wave.noise(seen.curve.noise_key, block, part)));
      margin = fma(sqrt(magnified), normal, margin);
    }
    failed |= seen.wave.ballot(margin < 0.0F, part);
  }
  return ~failed & bits_before(survey.visits.all.visits, block);
}

/// Takes a block's bits into the longest run. `open` is the run that reaches the block's end.
MACHOSIM_INLINE void extend_runs(std::uint32_t bits, std::uint32_t& open, std::uint32_t& longest) {
  longest = max(longest, open + count_ones(bits & ~(bits + 1)));
  open = bits == ~0U ? open + kBlockVisits : leading_ones(bits);
  if (count_ones(bits) <= longest) return;
  std::uint32_t inside = 0;
  for (; bits != 0; bits &= bits << 1U) ++inside;
  longest = max(longest, inside);
}

MACHOSIM_INLINE bool has_enough_visits(const Cuts& cuts, const Verdict& verdict) {
  return verdict.run >= cuts.run && verdict.before >= cuts.each_side &&
         verdict.after >= cuts.each_side;
}

/// Unless `in_full`, it stops once the verdict is sure, and only that is right.
template <class Wave>
MACHOSIM_INLINE Verdict judge(const Observation& survey, const LightCurve& curve, bool in_full,
                              Wave& wave) {
  const Photometry<Wave> seen{survey, curve, wave};
  const Cuts& cuts = survey.cuts;
  Verdict verdict{0, 0, 0, 0, curve.star, false};
  if (curve.is_faulty) return verdict;
  const Window window = seen.above(kLeastExcess, survey.visits.all);
  std::uint32_t open = 0;
  for (std::uint32_t block = window.first; block < window.end; ++block) {
    const std::uint32_t early = bits_before(curve.visits_before, block);
    if (!in_full &&
        (has_enough_visits(cuts, verdict) || (early == 0 && verdict.before < cuts.each_side)))
      break;
    const std::uint32_t bits = significant_visits(seen, block);
    extend_runs(bits, open, verdict.run);
    verdict.before += count_ones(bits & early);
    verdict.after += count_ones(bits & ~early);
  }
  verdict.is_detected = has_enough_visits(cuts, verdict);
  if (in_full || (verdict.is_detected && cuts.chi_square > 0))
    verdict.chi_square = chi_square(seen, in_full ? 0 : cuts.chi_square);
  verdict.is_detected = verdict.is_detected && verdict.chi_square >= cuts.chi_square;
  return verdict;
}

}  // namespace machosim::kernel
