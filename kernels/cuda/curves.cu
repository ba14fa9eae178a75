// Apart from judge.cu, so that the build can prove that one free of double precision.
#include "kernels/cuda/observing.h"
#include "kernels/cuda/runtime.h"

namespace machosim::kernel {
namespace {

__global__ void __launch_bounds__(kMaxBlockThreads)
    curve_kernel(const Problem problem, const Observation survey, const Event* const events,
                 const Range range, LightCurve* const curves) {
  const auto count = static_cast<unsigned>(range.count);
  for (unsigned i = blockIdx.x * blockDim.x + threadIdx.x; i < count; i += gridDim.x * blockDim.x)
    curves[i] =
        light_curve_of(problem, survey, events != nullptr ? events[i] : Event{range.first + i, {}});
}

}  // namespace

void launch_curves(const Launch& launch, const Problem& problem, const Observation& survey,
                   const Event* events, Range range, LightCurve* curves) {
  const cudaLaunchConfig_t config = launch.config();
  check(cudaLaunchKernelEx(&config, curve_kernel, problem, survey, events, range, curves),
        "launch the light-curve kernel");
}

}  // namespace machosim::kernel
