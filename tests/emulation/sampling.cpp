// The real kernels, with CUDA's keywords and built-ins given a meaning on the CPU.
#define QUALIFIERS static inline
#include <curand_kernel.h>

#include <algorithm>

#include "kernels/problem.h"
#include "tests/emulation/emulator.h"

namespace machosim::emulation {

/// A kernel can read only its own device's memory.
template <class Argument>
bool is_readable(const Argument& argument) {
  if constexpr (std::is_pointer_v<Argument>) {
    return argument == nullptr || is_on_device(argument);
  } else if constexpr (std::is_same_v<Argument, kernel::Problem>) {
    return is_readable(argument.sobol) && is_readable(argument.model.efficiency) &&
           is_readable(argument.model.masses.aliases) && is_readable(argument.model.lenses.cells) &&
           is_readable(argument.model.sources.cells) && is_readable(argument.model.strata.boxes) &&
           is_readable(argument.model.disks.thresholds) &&
           is_readable(argument.model.disks.radii.cells) &&
           is_readable(argument.model.disks.masses.cells);
  } else {
    return true;
  }
}

template <class Kernel, class... Arguments>
cudaError_t launch(const cudaLaunchConfig_t* config, Kernel kernel, Arguments... arguments) {
  if (!(is_readable(arguments) && ...)) return cudaErrorIllegalAddress;
  return run_grid(*config, [&] { kernel(arguments...); });
}

}  // namespace machosim::emulation

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,bugprone-suspicious-include)
#undef __shared__
#undef __launch_bounds__
#define __shared__ static
#define __launch_bounds__(...)
#define __syncthreads machosim::emulation::synchronise_block
#define threadIdx machosim::emulation::position().thread
#define blockIdx machosim::emulation::position().block
#define blockDim machosim::emulation::position().block_size
#define gridDim machosim::emulation::position().grid_size
#define atomicAdd(address, value) __atomic_fetch_add(address, value, __ATOMIC_RELAXED)
#define cudaLaunchKernelEx machosim::emulation::launch
#define cudaFuncGetAttributes(attributes, kernel) \
  (static_cast<void>(attributes), machosim::emulation::load_kernels())
#define __CUDA_ARCH_LIST__ 750
using std::min;

#include "kernels/cuda/sampling.cu"
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,bugprone-suspicious-include)
