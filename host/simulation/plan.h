// How many samples to draw: a fixed number, or enough for a precision.
#pragma once

#include "host/setup/sampler.h"
#include "host/simulation/tallies.h"

namespace machosim {

struct Plan {
  std::uint64_t samples = 10'000'000;  ///< with a precision, the most that may be drawn
  std::optional<double> precision{};
  Sequence sequence = Sequence::kPhilox;
  /// Whether a precision is tested at powers of two alone, and not also at quarters between them.
  bool doubles = false;
  /// With no precision, the samples are doubled, up to four times, until so many are detected.
  std::uint64_t fewest_detections = 0;
  /// Whether the user left the samples open, so that fields may share them by need.
  bool may_be_shared = false;

  /// The count at which to look next. It equals the tallies' own once that is enough.
  [[nodiscard]] std::uint64_t next_goal(const Tallies& tallies) const;
  [[nodiscard]] bool is_met(const Tallies& tallies) const {
    return next_goal(tallies) <= tallies.samples;
  }
  /// Roughly the samples that it takes in all.
  [[nodiscard]] double expected_samples(const Tallies& so_far) const;
  /// This plan's share of a false-alarm budget. A precision may stop at any of its ladder's counts.
  [[nodiscard]] double false_alarm(double budget) const;
};

}  // namespace machosim
