// The steps that follow a kernel. They share one file because Thrust is slow to compile.
#pragma once

#include <deque>

#include "kernels/cuda/runtime.h"

namespace machosim::kernel {

/// An allocator for Thrust's temporaries that keeps them from one call to the next.
class Scratch {
 public:
  using value_type = char;

  char* allocate(std::ptrdiff_t bytes) {
    if (used_ == buffers_.size()) buffers_.emplace_back();
    return buffers_[used_++].reserve(static_cast<std::size_t>(bytes));
  }
  void deallocate(char* /*memory*/, std::size_t /*bytes*/) {}

  /// Makes every buffer available again.
  Scratch& fresh() {
    used_ = 0;
    return *this;
  }

 private:
  std::deque<DeviceBuffer<char>> buffers_;
  std::size_t used_ = 0;
};

/// The blocks' sums, indexed [replicate][block][sum].
struct BlockSums {
  const std::uint64_t* rows;
  unsigned replicates, blocks, row_size;
};

/// Adds over the blocks, into `totals[replicate][sum]`.
void reduce_blocks(const BlockSums& sums, WideSum* totals, Scratch& scratch, cudaStream_t stream);

/// Copies the candidates that are not rejected, in order, and returns their number.
std::size_t compact_events(const Event* candidates, std::size_t count, Event* kept,
                           Scratch& scratch, cudaStream_t stream);

}  // namespace machosim::kernel
