// How many samples to draw: a fixed number, or enough for a precision.
#pragma once

#include <optional>

#include "host/simulation/simulation.h"
#include "host/support/monitor.h"
#include "kernels/backend.h"

namespace machosim {

inline constexpr Allowed kSampleCounts{1e3, 1e15};
/// A precision is given up if so many events give no detection.
inline constexpr std::uint64_t kMostUndetected = 1U << 22U;

/// How long to sample each line of sight.
struct Plan {
  std::uint64_t samples = 10'000'000;  ///< with a precision, the most that may be drawn
  std::optional<double> precision{};
  Sequence sequence = Sequence::kPhilox;
  bool observes = false;  ///< whether samples are events for an observing log to judge
  std::uint64_t cost =
      1;  ///< for a campaign's scheduler: roughly a sample's time, over a plain one's

  /// Of the rate, or of the detected events.
  [[nodiscard]] double relative_error(const kernel::Tally& tally) const;
  /// The count at which to look next. It equals the tally's own once that is enough.
  [[nodiscard]] std::uint64_t next_goal(const kernel::Tally& tally) const;
  [[nodiscard]] bool is_met(const kernel::Tally& tally) const {
    return next_goal(tally) <= tally.samples;
  }
  /// Roughly the samples that it takes in all, given the rate's relative error after `drawn`.
  [[nodiscard]] double expected_samples(std::uint64_t drawn, double error) const;
  /// This plan's share of a false-alarm budget. A precision may stop at any of its ladder's counts.
  [[nodiscard]] double false_alarm(double budget) const;
};

Plan read_plan(const Options& options);
void describe_plan(const Plan& plan, Json& inputs);

/// The one that the user gave, if any.
std::optional<std::uint64_t> read_seed(const Options& options);
/// Below 2^53, so that every JSON reader keeps it whole.
std::uint64_t fresh_seed();

/// Adds samples to `tally`, in pieces of a fraction of a second, until the plan is met, the tally
/// holds `limit` samples or the monitor is interrupted. It always adds one piece if any is due.
void advance(kernel::Backend& backend, const Simulation& simulation, const Plan& plan,
             kernel::Tally& tally, const Monitor& monitor, std::uint64_t limit = UINT64_MAX);

}  // namespace machosim
