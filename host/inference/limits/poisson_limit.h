// The upper limit from a count of events.
#pragma once

#include <cstdint>

namespace machosim {

/// The classical upper limit on a Poisson signal, given that the background alone gave no more than
/// the observed count: P(≤ n | s + B) / P(≤ n | B) = 1 - confidence.
double signal_limit(std::uint64_t observed, double background, double confidence);

}  // namespace machosim
