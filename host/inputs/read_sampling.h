// The options that say how to sample, and where.
#pragma once

#include "host/inputs/hardware.h"
#include "host/options/options.h"
#include "host/simulation/loop/run_jobs.h"

namespace machosim {

inline constexpr Allowed kSampleCounts{1e3, 1e15};

/// For a line with an observing log, or for one without.
Plan read_plan(const Options& options, bool has_log);

/// The one that the user gave, if any.
std::optional<std::uint64_t> read_seed(const Options& options);
/// Below 2^53, so that every JSON reader keeps it whole.
std::uint64_t fresh_seed();

struct ChosenSampling : Sampling {
  Hardware hardware{};
};

/// `hardware` is a rank's, if that has been chosen.
ChosenSampling read_sampling(const Options& options, bool has_log, const Monitor& monitor,
                             const Hardware* hardware = nullptr);

/// For a command that judges events and tallies no lenses. With no log it has no back end.
ChosenSampling read_judging(const Options& options, bool has_log, const Monitor& monitor,
                            const Hardware* hardware = nullptr);

}  // namespace machosim
