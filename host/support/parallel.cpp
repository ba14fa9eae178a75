#include "host/support/parallel.h"

#include <atomic>

#include "kernels/threads/team.h"

namespace machosim {

void in_parallel(std::size_t items, int threads, const Monitor& monitor,
                 const std::function<void(std::size_t, const Monitor&)>& work) {
  std::atomic<bool> stopping = false;
  kernel::Team().share(items, threads, [&](std::size_t item, std::size_t thread) {
    const bool is_caller = thread == 0;  // the only one that may use the front end's monitor
    Monitor own;
    own.interrupted = [&] {
      if (is_caller && monitor.interrupted()) stopping = true;
      return stopping.load();
    };
    own.stop_if_interrupted();
    work(item, own);
    if (is_caller) monitor.progress(static_cast<double>(item + 1) / static_cast<double>(items));
  });
}

}  // namespace machosim
