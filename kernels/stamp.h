// Names for the host's tables, so that a device can keep its copy from one call to the next.
#pragma once

#include <atomic>
#include <cstdint>

namespace machosim::kernel {

/// Tables that share a stamp never change. One with the stamp 0 is copied for every call.
inline std::uint64_t fresh_stamp() {
  static std::atomic<std::uint64_t> last = 0;
  return ++last;
}

}  // namespace machosim::kernel
