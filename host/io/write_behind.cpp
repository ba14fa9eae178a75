#include "host/io/write_behind.h"

#include <fcntl.h>
#include <unistd.h>

#include "host/support/errors.h"

namespace machosim {

void WriteBehind::note_written(std::size_t bytes) {
  unflushed_ += bytes;
  if (unflushed_ < 4 * kMiB) return;
  if (flush_.valid() && flush_.wait_for(std::chrono::seconds(0)) == std::future_status::timeout) {
    return;
  }
  finish();
  unflushed_ = 0;
  flush_ = std::async([&file = file_] {
    const Descriptor draft(open(file.draft().c_str(), O_WRONLY | O_CLOEXEC));
    if (draft.get() < 0 || fdatasync(draft.get()) != 0) {
      throw RunError("cannot write {}: {}.", file.path().string(), system_error_text());
    }
  });
}

void WriteBehind::finish() {
  if (flush_.valid()) flush_.get();
}

}  // namespace machosim
