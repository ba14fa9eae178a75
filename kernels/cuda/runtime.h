// Checked, owning wrappers of the CUDA runtime.
#pragma once

#include <cuda_runtime.h>
#include <nvtx3/nvToolsExt.h>

#include <cstddef>
#include <string>
#include <utility>

#include "kernels/backend.h"

namespace machosim::kernel {

inline void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  throw DeviceError(std::string("CUDA could not ") + action + ": " + cudaGetErrorString(status));
}

// Destructors ignore the status: they cannot throw, and after a lost device every call fails.
class DeviceStream {
 public:
  /// On the calling thread's device.
  DeviceStream() {
    check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "create a stream");
  }
  DeviceStream(const DeviceStream&) = delete;
  DeviceStream& operator=(const DeviceStream&) = delete;
  ~DeviceStream() { static_cast<void>(cudaStreamDestroy(stream_)); }

  [[nodiscard]] cudaStream_t get() const { return stream_; }

 private:
  cudaStream_t stream_ = nullptr;
};

/// Names a stretch of the host's time, for Nsight.
class Stage {
 public:
  explicit Stage(const char* name) {
    // NVTX sets itself up on its first call, which races with any other thread's.
    [[maybe_unused]] static const bool is_set_up = (nvtxInitialize(nullptr), true);
    nvtxRangePushA(name);
  }
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage() { nvtxRangePop(); }
};

/// Device memory that only grows, since freeing it stalls every stream on the device.
template <class T>
class DeviceBuffer {
 public:
  DeviceBuffer() = default;
  DeviceBuffer(const DeviceBuffer&) = delete;
  DeviceBuffer& operator=(const DeviceBuffer&) = delete;
  ~DeviceBuffer() { static_cast<void>(cudaFree(memory_)); }

  /// Room for `count` values. Earlier contents are not kept.
  T* reserve(std::size_t count) {
    if (count > capacity_) {
      capacity_ = 0;
      check(cudaFree(std::exchange(memory_, nullptr)), "free device memory");
      void* fresh = nullptr;
      check(cudaMalloc(&fresh, count * sizeof(T)), "allocate device memory");
      memory_ = fresh;
      capacity_ = count;
    }
    return static_cast<T*>(memory_);
  }

  [[nodiscard]] const T* data() const { return static_cast<const T*>(memory_); }

  const T* upload(const T* values, std::size_t count, cudaStream_t stream) {
    if (values == nullptr) return nullptr;
    check(
        cudaMemcpyAsync(reserve(count), values, count * sizeof(T), cudaMemcpyHostToDevice, stream),
        "copy to the device");
    return reserve(count);
  }

  /// Waits for the stream, so this is where a fault in a running kernel is reported.
  void download(T* values, std::size_t count, cudaStream_t stream) const {
    if (count > 0) {
      check(cudaMemcpyAsync(values, memory_, count * sizeof(T), cudaMemcpyDeviceToHost, stream),
            "copy from the device");
    }
    check(cudaStreamSynchronize(stream), "finish a kernel");
  }

 private:
  void* memory_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace machosim::kernel
