// Rank 0's loop: it hands out tasks, and writes what comes back to the store.
#pragma once

#include "host/campaign/protocol.h"

namespace machosim {

/// Rank 0's loop: hands out work as workers come free, its own among them, and alone writes the
/// store. Returns when every job is done or on an interrupt, having saved what was finished.
void coordinate(const Campaign& campaign, Store& store, const Backends& backends,
                const std::vector<Greeting>& ranks, Cluster& cluster, const Monitor& monitor);

}  // namespace machosim
