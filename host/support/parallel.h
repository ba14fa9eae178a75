// Independent pieces of host work, shared among threads, with progress and Ctrl-C.
#pragma once

#include <functional>

#include "host/support/monitor.h"

namespace machosim {

/// Runs `work` for each item, in any order. The monitor that it is handed tells of an interrupt on
/// every thread, and is otherwise silent.
void in_parallel(std::size_t items, int threads, const Monitor& monitor,
                 const std::function<void(std::size_t item, const Monitor&)>& work);

}  // namespace machosim
