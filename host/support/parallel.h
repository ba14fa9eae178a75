// Independent pieces of host work, shared among threads, with progress and Ctrl-C.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "host/support/monitor.h"

namespace machosim {

/// Runs `work` for each item, in any order. The monitor that it is handed tells of an interrupt on
/// every thread, and is otherwise silent.
void in_parallel(std::size_t items, int threads, const Monitor& monitor,
                 const std::function<void(std::size_t item, const Monitor&)>& work);

/// Makes the items in parallel, a round at a time, and has the caller take each in its order. So
/// the threads change no bit of a sum, and memory does not grow with the items.
template <class Make, class Take>
void make_in_order(std::size_t items, int threads, std::size_t each_round, const Monitor& monitor,
                   Make make, Take take) {
  const std::size_t round = each_round * static_cast<std::size_t>(threads);
  for (std::size_t first = 0; first < items; first += round) {
    std::vector<decltype(make(first, monitor))> made(std::min(round, items - first));
    Monitor inner = monitor;
    inner.progress = [&](double done) {
      monitor.progress((static_cast<double>(first) + done * static_cast<double>(made.size())) /
                       static_cast<double>(items));
    };
    in_parallel(made.size(), threads, inner,
                [&](std::size_t i, const Monitor& own) { made[i] = make(first + i, own); });
    for (std::size_t i = 0; i < made.size(); ++i) take(first + i, std::move(made[i]));
  }
}

}  // namespace machosim
