// The launches that draw and judge events, for one stream. Many small requests share a launch.
#pragma once

#include <span>
#include <vector>

#include "kernels/backend.h"
#include "kernels/cuda/observing.h"
#include "kernels/cuda/runtime.h"

namespace machosim::kernel {

/// Its requests point to the device's tables.
class DeviceObserver {
 public:
  /// `widest` has the most blocks, and the threads in each.
  explicit DeviceObserver(Launch widest);

  std::vector<Event> accepted(const Request& request);
  std::vector<Judgement> judge(Request request, std::span<const Event> events, bool in_full);
  std::vector<Counts> observe(std::span<const Request> requests);

 private:
  [[nodiscard]] Launch with_threads(std::uint64_t threads) const;
  Batch upload(std::span<const Portion> portions);
  const Event* draw(const Batch& batch);
  void judge(const Batch& batch, JudgingCase own, const Event* events, Judgement* judgements);

  Launch widest_;
  DeviceBuffer<Portion> portions_;
  DeviceBuffer<Event> events_;
  DeviceBuffer<LightCurve> curves_;
  DeviceBuffer<Judgement> judgements_;
  DeviceBuffer<std::uint64_t> counts_;
};

}  // namespace machosim::kernel
