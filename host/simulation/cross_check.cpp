#include "host/simulation/cross_check.h"

#include <cmath>

#include "host/simulation/moments.h"
#include "host/support/errors.h"
#include "host/support/special_functions.h"

namespace machosim {
namespace {

/// Allowances for rounding: on a total; and on a bin, as shares of itself and of Γ.
constexpr double kTotalAllowance = 1e-6;
constexpr double kBinAllowance = 1e-4;
constexpr double kBinFloorAllowance = 1e-6;

/// Bins are pooled until they expect the weight of this many of the heaviest possible lenses.
constexpr double kLensesPerPool = 100;

/// One quantity, in the kernels' units of weight.
struct Comparison {
  std::string name;
  Moments sampled;
  double expected;
  double allowance;
  double range = kernel::kWeightLimit;
};

/// The pools follow from the quadrature alone, so choosing them cannot raise the false alarms.
void add_pools(const Result& result, const kernel::Tally& tally, const Scales& scales,
               std::vector<Comparison>& list) {
  const double unit = scales.rate;
  const double least = kLensesPerPool * kernel::kWeightLimit / static_cast<double>(tally.samples);
  const double total = result.rate.analytic / unit;
  double remaining = total;
  double expected = 0;
  for (std::size_t first = 0, end = 1; end <= result.cells.size(); ++end) {
    expected += result.cells[end - 1].analytic / unit;
    const bool last = end == result.cells.size();
    if (!last && (expected < least || remaining - expected < least)) continue;
    list.push_back(
        {fmt::format("the rate between {:.4g} and {:.4g} d",
                     first == 0 ? 0 : result.edges[first - 1],
                     last ? HUGE_VAL : result.edges[end - 1]),
         cell_moments(tally, first, end), expected,
         (kBinAllowance + scales.quadrature_bin_error) * expected + kBinFloorAllowance * total});
    remaining -= expected;
    expected = 0;
    first = end;
  }
}

std::vector<Comparison> comparisons(const Result& result, const kernel::Tally& tally,
                                    const Scales& scales) {
  const double depth = result.optical_depth.analytic / scales.depth;
  const double rate = result.rate.analytic / scales.rate;
  const double allowance = kTotalAllowance + scales.quadrature_error;
  const double time = result.rate.analytic * result.mean_that.analytic / scales.time;
  const Moments ratio = ratio_moments(tally, time, rate);
  std::vector<Comparison> list{
      {"the optical depth", depth_moments(tally), depth, allowance * depth},
      {"the rate", rate_moments(tally), rate, allowance * rate},
      {"the mean duration",
       {1 + ratio.mean, ratio.error},
       1,
       2 * allowance,
       kernel::kWeightLimit * (1 / time + 1 / rate)}};
  if (result.expected_events && result.target.survey.exposure) {
    const double detected =
        result.expected_events->analytic / (scales.detected * *result.target.survey.exposure);
    list.push_back(
        {"the expected number of events", detected_moments(tally), detected,
         (kBinAllowance + scales.quadrature_bin_error) * detected + kBinFloorAllowance * rate});
  }
  add_pools(result, tally, scales, list);
  return list;
}

}  // namespace

double bernstein_tolerance(double standard_error, double range, double count, double false_alarm) {
  const double surprise = std::log(4 / false_alarm);
  return standard_error * std::sqrt(2 * surprise) + 7 * range * surprise / (3 * (count - 1));
}

CheckOutcome cross_check(const Result& result, const kernel::Tally& tally, const Scales& scales,
                         double false_alarm) {
  CheckOutcome outcome;
  if (const std::uint64_t faulty = faulty_lenses(tally); faulty > 0) {
    outcome.worst = HUGE_VAL;
    outcome.disagreements.push_back(
        fmt::format("{} lenses had a weight that is not finite, or beyond its bound", faulty));
  }
  const std::vector<Comparison> list = comparisons(result, tally, scales);
  const double each = false_alarm / static_cast<double>(list.size());
  // Sobol's points are not independent, but its scramblings are, so Student's t takes the place of
  // the bound's first term. The second stays, for pools so thin that their means are far from
  // normal.
  const double errors = tally.replicates == 1
                            ? bernstein_tolerance(1, 0, 2, each)
                            : special::students_t_limit(tally.replicates - 1, each);
  for (const Comparison& item : list) {
    const double tolerance =
        errors * item.sampled.error + item.allowance +
        bernstein_tolerance(0, item.range, static_cast<double>(tally.samples), each);
    const double difference = item.sampled.mean - item.expected;
    outcome.worst = std::max(outcome.worst, std::abs(difference) / tolerance);
    if (std::abs(difference) <= tolerance) continue;
    outcome.disagreements.push_back(
        fmt::format("{} differs from its quadrature by {:+.3g} of itself, where {:.3g} is allowed",
                    item.name, difference / item.expected, tolerance / item.expected));
  }
  return outcome;
}

}  // namespace machosim
