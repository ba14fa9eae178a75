#pragma once

#include <future>

#include "host/io/files.h"

namespace machosim {

/// Writers buffer about this much, which stays in the processor's cache.
inline constexpr std::size_t kWriteBuffer = kMiB / 8;

/// Sends a growing draft to the disk while more is being made, so that little is left for its
/// commit to wait for. The helper thread only waits for the disk.
class WriteBehind {
 public:
  explicit WriteBehind(const OutputFile& file) : file_(file) {}

  /// Starts a flush once enough has been added to the draft, unless the last one is still going.
  void note_written(std::size_t bytes);
  /// Call before the commit: the system reports a failed write only once, perhaps to a flush.
  void finish();

 private:
  const OutputFile& file_;
  std::size_t unflushed_ = 0;
  std::future<void> flush_;
};

}  // namespace machosim
