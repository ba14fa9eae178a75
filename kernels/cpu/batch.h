#pragma once

#include <cstddef>

#include "kernels/problem.h"

namespace machosim::kernel {

/// The CPU's inner loops. batch.cpp is compiled once for each instruction set.
struct BatchKernels {
  const char* name;
  bool fused;  ///< whether a multiply and an add round once, as they do on a GPU

  /// Adds at most kLensesPerSum points of one replicate to `sum_count` sums.
  void (*tally)(const Problem& problem, std::uint32_t replicate, Range points, std::uint64_t* sums);

  /// Writes the kept candidates, for which `kept` has room, and returns their number.
  std::size_t (*events)(const Problem& problem, Range candidates, Event* kept);

  /// Computes the tallies' Philox blocks alone, and returns the last.
  Block<std::uint32_t> (*philox)(const Stream& stream, Range indices);
};

}  // namespace machosim::kernel
