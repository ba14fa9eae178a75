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

/// Whether it passes the cuts on the statistics from `first` on.
MACHOSIM_INLINE bool passes(const Cuts& cuts, const Statistics& found, unsigned first) {
  bool all = true;
  for (unsigned i = first; i < kStatistics; ++i) all = all && found.of[i] >= cuts.least.of[i];
  return all;
}

/// Unless `in_full`, it stops once the judgement is sure, and only that is right.
template <class Wave>
MACHOSIM_INLINE Judgement judge(const Observation& survey, const LightCurve& curve, bool in_full,
                                Wave& wave) {
  const Photometry<Wave> seen{survey, curve, wave};
  const Cuts& cuts = survey.cuts;
  Judgement judgement{{}, curve.star, false};
  if (curve.is_faulty) return judgement;

  Statistics& found = judgement.statistics;
  const Window window = seen.above(kLeastExcess, survey.visits.all);
  std::uint32_t open = 0;
  std::uint32_t longest = 0;
  for (std::uint32_t block = window.first; block < window.end; ++block) {
    const std::uint32_t early = bits_before(curve.visits_before, block);
    const bool is_hopeless = early == 0 && found.of[kPointsBefore] < cuts.least.of[kPointsBefore];
    if (!in_full && (is_hopeless || passes(cuts, found, kLongestRun))) break;
    const std::uint32_t bits = significant_visits(seen, block);
    extend_runs(bits, open, longest);
    found.of[kLongestRun] = to_real(longest);
    found.of[kPointsBefore] += to_real(count_ones(bits & early));
    found.of[kPointsAfter] += to_real(count_ones(bits & ~early));
  }
  // Δχ² costs the most, so it comes last.
  const float wanted = cuts.least.of[kDeltaChiSquare];
  if (in_full || (wanted > 0 && passes(cuts, found, kLongestRun)))
    found.of[kDeltaChiSquare] = chi_square(seen, in_full ? 0 : wanted);
  judgement.is_detected = passes(cuts, found, 0);
  return judgement;
}

}  // namespace machosim::kernel
