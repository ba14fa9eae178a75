#include "kernels/cuda/observing.h"
#include "kernels/cuda/runtime.h"
#include "kernels/observing/judge.h"

namespace machosim::kernel {
namespace {

constexpr unsigned kAllLanes = ~0U;

/// The Wave of observing/photometry.h. A block's loads are one coalesced read of the log.
class Warp {
 public:
  using Real = float;
  static constexpr unsigned kParts = 1;

  __device__ static unsigned lane() { return threadIdx.x % kBlockVisits; }
  __device__ static float load(const float* block, unsigned /*part*/) { return block[lane()]; }
  /// Lanes branch on their own, so none need ask the others.
  __device__ static bool any(bool test) { return test; }
  __device__ static std::uint32_t ballot(bool test, unsigned /*part*/) {
    return __ballot_sync(kAllLanes, test ? 1 : 0);
  }

  __device__ static float total(const float* own) {
    float sum = *own;
    MACHOSIM_UNROLL
    for (int apart = kBlockVisits / 2; apart > 0; apart /= 2)
      sum += __shfl_xor_sync(kAllLanes, sum, apart);
    return sum;
  }

  __device__ std::uint32_t noise(std::uint64_t key, std::uint32_t block, unsigned /*part*/) {
    if (block / 4 != group_) {
      group_ = block / 4;
      words_ = noise_words(key, group_ * kBlockVisits + lane());
    }
    return word_of(words_, block);
  }

 private:
  std::uint32_t group_ = ~0U;
  Block<std::uint32_t> words_{};
};

__global__ void __launch_bounds__(kMaxBlockThreads, 2)
    judge_kernel(const Observation survey, const LightCurve* const curves, const unsigned count,
                 Judgement* const judgements, std::uint64_t* const counts) {
  const unsigned warps = gridDim.x * blockDim.x / kBlockVisits;
  for (unsigned i = (blockIdx.x * blockDim.x + threadIdx.x) / kBlockVisits; i < count; i += warps) {
    const LightCurve curve = curves[i];
    Warp wave;
    const Judgement judgement = judge(survey, curve, judgements != nullptr, wave);
    if (Warp::lane() != 0) continue;
    if (judgements != nullptr) judgements[i] = judgement;
    if (counts == nullptr) continue;
    count_event(curve, judgement.is_detected, [counts](std::uint32_t place) {
      atomicAdd(reinterpret_cast<unsigned long long*>(counts + place), 1ULL);
    });
  }
}

}  // namespace

void launch_judge(const Launch& launch, const Observation& survey, const LightCurve* curves,
                  unsigned count, Judgement* judgements, std::uint64_t* counts) {
  const cudaLaunchConfig_t config = launch.config();
  check(cudaLaunchKernelEx(&config, judge_kernel, survey, curves, count, judgements, counts),
        "launch the detection kernel");
}

}  // namespace machosim::kernel
