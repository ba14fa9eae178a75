// What a back end is given and what its kernels write: plain data, for the host and the device.
#pragma once

#include "kernels/physics/tabulated.h"
#include "kernels/random/philox.h"
#include "kernels/random/sobol.h"

namespace machosim::kernel {

/// Raised whenever a seed would give other samples. Version 2 differs from 1 only in the events
/// that it counts on a log, which may have weights.
inline constexpr int kSamplerVersion = 2;

/// One line of sight's model and random numbers. It does not own the tables that it points to.
struct Problem {
  LensModel model;
  Stream stream;
  const SobolTable* sobol;  ///< null for Philox
  std::uint64_t stamp = 0;  ///< see stamp.h
};

/// Consecutive sample indices.
struct Range {
  std::uint64_t first;
  std::uint64_t count;
};

/// Sobol's scramblings are tallied apart, since their scatter gives the error.
MACHOSIM_INLINE std::uint32_t replicate_count(const Problem& problem) {
  return problem.sobol != nullptr ? kScramblings : 1;
}

/// Sample i is point i / replicates of replicate i % replicates.
MACHOSIM_INLINE Range points_of(Range samples, std::uint32_t replicate, std::uint32_t replicates) {
  const std::uint64_t shift = replicates - 1 - replicate;
  const std::uint64_t first = (samples.first + shift) / replicates;
  return {first, (samples.first + samples.count + shift) / replicates - first};
}

/// The Philox index of a point's second block, which Sobol's replicates too take from Philox.
MACHOSIM_INLINE std::uint64_t second_index(std::uint64_t point, std::uint32_t replicate) {
  return point + (std::uint64_t{replicate} << 32U);
}

/// A replicate's sums: these totals, then the rate and its square for each histogram cell.
enum Total : std::uint8_t { kDepth, kDepthSquare, kDepthRate, kDetected, kDetectedSquare, kTotals };

/// With finite sources, these end the row, and make its length even.
enum TimeTotal : std::uint8_t { kTime, kTimeSquare, kTimeRate, kTimeTotals };

/// Underflow, the bins, overflow, and the count of faulty lenses.
MACHOSIM_INLINE std::uint32_t cell_count(const LensModel& model) {
  return floor_word(model.histogram.last) + 2;
}

MACHOSIM_INLINE std::uint32_t histogram_end(const LensModel& model) {
  return kTotals + 2 * cell_count(model);
}

MACHOSIM_INLINE std::uint32_t sum_count(const LensModel& model) {
  return histogram_end(model) + (has_finite_sources(model) ? unsigned{kTimeTotals} : 0U);
}

/// A kept candidate.
struct Event {
  std::uint64_t index;
  Candidate<float> lens;
};

/// Holds squared weights over 10^15 samples.
__extension__ using WideSum = unsigned __int128;

}  // namespace machosim::kernel
