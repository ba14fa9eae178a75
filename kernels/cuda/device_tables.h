// The host's tables on one device. Each is copied once, and shared by all of the device's streams.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "kernels/cuda/runtime.h"
#include "kernels/observing/observation.h"

namespace machosim::kernel {

class DeviceTables {
 public:
  /// The calling thread's device is `device`.
  static std::shared_ptr<DeviceTables> of(int device);

  /// Points problems and surveys at the device's copies, which stay for as long as this does.
  class Loan {
   public:
    Loan(DeviceTables& tables, cudaStream_t stream)
        : tables_(tables), lock_(tables.mutex_), stream_(stream) {}

    [[nodiscard]] Problem place(Problem problem);
    [[nodiscard]] Observation place(Observation survey);
    /// After the last `place`. Other streams may then use what was copied.
    void share();

   private:
    template <class T>
    void place(std::uint64_t stamp, const T*& values, std::size_t count);

    DeviceTables& tables_;
    std::unique_lock<std::mutex> lock_;
    cudaStream_t stream_;
    std::vector<std::shared_ptr<const void>> held_;
    bool has_copied_ = false;
  };

 private:
  /// When the recent tables pass this, those that have not been used since the last time go.
  /// Freeing stalls the whole device, so it is done seldom and all at once.
  static constexpr std::size_t kRecentBytes = std::size_t{256} << 20U;

  using Copies =
      std::map<std::pair<std::uint64_t, const void*>, std::shared_ptr<DeviceBuffer<char>>>;

  std::mutex mutex_;
  Copies recent_, older_;
  std::size_t recent_bytes_ = 0;
};

}  // namespace machosim::kernel
