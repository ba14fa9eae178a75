#include <thrust/copy.h>
#include <thrust/execution_policy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/discard_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/reduce.h>
#include <thrust/system_error.h>

#include "kernels/cuda/thrust_steps.h"

namespace machosim::kernel {
namespace {

// The reduction walks the sums in the order [replicate][sum][block], so that equal keys are
// adjacent.
struct TotalOf {
  unsigned blocks;
  __host__ __device__ unsigned operator()(unsigned i) const { return i / blocks; }
};

struct SumAt {
  BlockSums sums;
  __host__ __device__ WideSum operator()(unsigned i) const {
    const unsigned total = i / sums.blocks;
    const unsigned row = total / sums.row_size * sums.blocks + i % sums.blocks;
    return sums.rows[row * sums.row_size + total % sums.row_size];
  }
};

struct IsKept {
  __host__ __device__ bool operator()(const Event& event) const { return !is_rejected(event.lens); }
};

}  // namespace

void reduce_blocks(const BlockSums& sums, WideSum* totals, Scratch& scratch,
                   cudaStream_t stream) try {
  const thrust::counting_iterator<unsigned> position(0);
  const auto keys = thrust::make_transform_iterator(position, TotalOf{sums.blocks});
  thrust::reduce_by_key(thrust::cuda::par(scratch.fresh()).on(stream), keys,
                        keys + sums.replicates * sums.blocks * sums.row_size,
                        thrust::make_transform_iterator(position, SumAt{sums}),
                        thrust::make_discard_iterator(), totals);
} catch (const thrust::system_error& error) {
  throw DeviceError(std::string("CUDA could not add up the tallies: ") + error.what());
}

std::size_t compact_events(const Event* candidates, std::size_t count, Event* kept,
                           Scratch& scratch, cudaStream_t stream) try {
  const Event* const end = thrust::copy_if(thrust::cuda::par(scratch.fresh()).on(stream),
                                           candidates, candidates + count, kept, IsKept{});
  return static_cast<std::size_t>(end - kept);
} catch (const thrust::system_error& error) {
  throw DeviceError(std::string("CUDA could not compact the events: ") + error.what());
}

}  // namespace machosim::kernel
