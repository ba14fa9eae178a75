// The counts of detected events, held in a tally so that campaigns split, store and add them as
// they do any other. They are its second half: one part for each population.
#pragma once

#include <vector>

#include "kernels/tally.h"

namespace machosim {

/// `shape` is a blank tally of the population's weighted lenses. `share` is roughly its rate over
/// the largest population's, and serves only to tell when a precision is met.
kernel::Tally detection_tally(kernel::Tally shape, const std::vector<std::uint64_t>& counts,
                              double share);

/// As `Backend::observe` gives them.
std::vector<std::uint64_t> counts_in(const kernel::Tally& part, std::size_t bins);

/// Of the detected events of every population together. It is infinite if there are none.
double relative_count_error(const kernel::Tally& whole);

}  // namespace machosim
