// Launchers of the sampling kernels. Every pointer, those in the problem too, is to device memory.
#pragma once

#include <cuda_runtime.h>

#include "kernels/problem.h"

namespace machosim::kernel {

inline constexpr unsigned kMaxBlockThreads = 256;

struct Launch {
  unsigned blocks;  ///< for each replicate
  unsigned threads;
  cudaStream_t stream;

  [[nodiscard]] cudaLaunchConfig_t config(unsigned replicates = 1) const {
    return {dim3(blocks, replicates), dim3(threads), 0, stream, nullptr, 0};
  }
};

/// Each block writes one row of `sum_count` sums, from at most kLensesPerSum lenses.
void launch_tally(const Launch& launch, const Problem& problem, Range samples, std::uint64_t* rows);

/// Writes every candidate, kept or not.
void launch_candidates(const Launch& launch, const Problem& problem, Range indices,
                       Event* candidates);

/// Writes each sample's event. One for which no candidate was kept has the weight 0.
void launch_accept(const Launch& launch, const Problem& problem, Range samples, Event* events);

/// Whether this build holds code that the current device can run.
cudaError_t probe_kernels();

/// The lowest compute capability that it holds code for, such as 75.
int oldest_capability();

}  // namespace machosim::kernel
