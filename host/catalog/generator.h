#pragma once

#include <functional>

#include "host/catalog/event.h"
#include "host/support/monitor.h"
#include "kernels/backend.h"

namespace machosim {

inline constexpr std::uint64_t kUsualBatch = 1U << 18U;

/// Calls `take` for the first `count` events of a line's stream, in order. They fall to the
/// populations in proportion to `rates`, which is computed if it is empty. The size of a batch of
/// candidates changes nothing but the memory that is used.
void generate_events(const Model& model, const Sightline& line, std::uint64_t seed, Season season,
                     std::uint64_t count, kernel::Backend& backend, const Monitor& monitor,
                     const std::function<void(const LensingEvent&)>& take,
                     std::uint64_t largest_batch = kUsualBatch, std::vector<double> rates = {});

/// A Poisson variate from the line's own stream.
std::uint64_t poisson_count(double mean, const Sightline& line, std::uint64_t seed);

}  // namespace machosim
