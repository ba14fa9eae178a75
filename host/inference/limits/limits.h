// The upper limit on the halo fraction at each mass, from a count or from the events themselves.
#pragma once

#include "host/inference/analysis.h"
#include "host/inference/limits/expected_limit.h"
#include "host/inference/responses/mass_counts.h"

namespace machosim {

struct LimitRequest {
  std::vector<double> masses;
  double confidence = 0.95;
  bool uses_events = false;  ///< the analysis's, in place of these two
  std::uint64_t observed = 0;
  double background = 0;
  std::vector<Allowed> ranges{};  ///< of the analysis's free numbers, each with a flat prior
  std::uint64_t expected_surveys = 0;
  bool keeps_fields = false;

  /// Whether it rests on more than the counts.
  [[nodiscard]] bool needs_response() const {
    return uses_events || !ranges.empty() || expected_surveys > 0;
  }
};

struct Limits {
  MassCounts counts;
  std::vector<double> signals{};    ///< the most dark events that are allowed, at each mass
  std::vector<double> fractions{};  ///< NaN where the count is nothing, or mostly noise
  std::vector<bool> is_noise{};
  std::optional<Band> expected{};
};

/// What it needs sampled. If it `is_alone` and not one of many, that includes what a threshold
/// loses.
SampleRequest samples_for(const LimitRequest& request, const Analysis& analysis,
                          bool is_alone = true);

/// The analysis has its samples, of `scene`.
Limits find_limits(const Analysis& analysis, const Scene& scene, const LimitRequest& request,
                   const Monitor& monitor, bool is_alone = true);

}  // namespace machosim
