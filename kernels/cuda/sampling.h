// Launchers of the sampling kernels. Every pointer, those in the problem too, is to device memory.
#pragma once

#include <cuda_runtime.h>

#include "kernels/problem.h"

namespace machosim::kernel {

inline constexpr unsigned kMaxBlockThreads = 256;

/// Marks one step of a thread's work. The emulation counts these, to find how full the warps are.
#if !defined(MACHOSIM_COUNT_STEP)
#define MACHOSIM_COUNT_STEP(kernel, is_active) static_cast<void>(is_active)
#endif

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

/// Whether this build holds code that the current device can run.
cudaError_t probe_kernels();

/// The lowest compute capability that it holds code for, such as 75.
int oldest_capability();

}  // namespace machosim::kernel
