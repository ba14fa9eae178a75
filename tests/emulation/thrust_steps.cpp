// The real Thrust steps, on Thrust's own C++ back end.
#define THRUST_DEVICE_SYSTEM THRUST_DEVICE_SYSTEM_CPP
#include "kernels/cuda/thrust_steps.h"

#include <thrust/copy.h>
#include <thrust/execution_policy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/discard_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/reduce.h>
#include <thrust/system_error.h>

#include "tests/emulation/emulator.h"

namespace thrust::cuda {

struct Policy {
  machosim::kernel::Scratch& scratch;

  /// On a device, each step takes temporary memory and waits for its stream.
  [[nodiscard]] auto on(cudaStream_t stream) const {
    scratch.deallocate(scratch.allocate(1024), 1024);
    if (cudaStreamSynchronize(stream) != cudaSuccess ||
        strikes(machosim::emulation::Fault::kThrustError)) {
      throw system_error(EIO, generic_category(), cudaGetErrorString(cudaErrorLaunchFailure));
    }
    return thrust::device;
  }
};

inline Policy par(machosim::kernel::Scratch& scratch) { return {scratch}; }

}  // namespace thrust::cuda

#include "kernels/cuda/thrust_steps.cu"  // NOLINT(bugprone-suspicious-include)
