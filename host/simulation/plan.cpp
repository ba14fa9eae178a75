#include "host/simulation/plan.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>
#include <random>

#include "host/simulation/detection_tally.h"
#include "host/simulation/moments.h"
#include "host/support/stopwatch.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr std::uint64_t kFirstRung = 1U << 14U;
constexpr double kMostRungs = 150;
constexpr double kFinestPrecision = 1e-6;
constexpr std::uint64_t kMostJudged = 1'000'000'000'000;

/// Powers of two for Sobol, which is best there, and quarter steps between them for Philox.
std::uint64_t rung_above(std::uint64_t samples, Sequence sequence) {
  if (samples < kFirstRung) return kFirstRung;
  const std::uint64_t step = std::bit_floor(samples) / (sequence == Sequence::kSobol ? 1 : 4);
  return (samples / step + 1) * step;
}

/// For the progress bar alone.
double share_done(const Plan& plan, const kernel::Tally& tally) {
  return static_cast<double>(tally.samples) /
         std::max(static_cast<double>(plan.next_goal(tally)),
                  std::min(plan.expected_samples(tally.samples, plan.relative_error(tally)), 1e18));
}

}  // namespace

double Plan::relative_error(const kernel::Tally& tally) const {
  return observes ? relative_count_error(tally) : relative_rate_error(tally);
}

std::uint64_t Plan::next_goal(const kernel::Tally& tally) const {
  if (!precision) return samples;
  const bool on_rung =
      tally.samples > 0 && rung_above(tally.samples - 1, sequence) == tally.samples;
  const double error = on_rung ? relative_error(tally) : 1;
  const bool is_hopeless = std::isinf(error) && tally.samples >= kMostUndetected;
  if (on_rung && (error < *precision || is_hopeless || faulty_lenses(tally) > 0))
    return tally.samples;
  return std::min(rung_above(tally.samples, sequence), samples);
}

double Plan::expected_samples(std::uint64_t drawn, double error) const {
  if (!precision) return static_cast<double>(samples);
  return static_cast<double>(drawn) *
         std::pow(error / *precision, sequence == Sequence::kSobol && !observes ? 1 : 2);
}

double Plan::false_alarm(double budget) const { return precision ? budget / kMostRungs : budget; }

Plan read_plan(const Options& options) {
  options.exclusive({"samples", "precision"});
  Plan plan;
  if (options.choice("sequence", {"philox", "sobol"}) == "sobol") plan.sequence = Sequence::kSobol;
  plan.observes = options.has("log") || options.has("cadence");
  const Allowed counts{kSampleCounts.low, plan.observes ? kMostJudged : kSampleCounts.high};
  const auto most = plan.sequence == Sequence::kSobol ? kernel::kSobolLength
                                                      : static_cast<std::uint64_t>(counts.high);
  plan.samples = options.count("samples", counts).value_or(plan.observes ? 100'000 : plan.samples);
  if (plan.samples > most) {
    throw InputError("--samples {} is past the end of --sequence sobol. Use at most {}, or philox.",
                     plan.samples, most);
  }
  const double asked = parse_number(options.text("precision").value_or("")).value_or(0);
  if (asked > 0 && asked < kFinestPrecision) {
    throw InputError(
        "--precision {} is finer than single-precision rounding allows. Use {} to 0.5.",
        show(asked), show(kFinestPrecision));
  }
  plan.precision = options.number("precision", {kFinestPrecision, 0.5});
  if (plan.precision) plan.samples = most;
  return plan;
}

void describe_plan(const Plan& plan, Json& inputs) {
  inputs.update(plan.precision ? Json{{"precision", *plan.precision}}
                               : Json{{"samples", plan.samples}});
  inputs["sequence"] = plan.sequence == Sequence::kSobol ? "sobol" : "philox";
}

std::optional<std::uint64_t> read_seed(const Options& options) {
  const auto text = options.text("seed");
  if (!text) return std::nullopt;
  if (const auto seed = parse_count(*text)) return seed;
  throw InputError("--seed '{}' is not allowed. Use a whole number from 0 to {}.", excerpt(*text),
                   UINT64_MAX);
}

std::uint64_t fresh_seed() {
  std::random_device entropy;
  return std::uniform_int_distribution<std::uint64_t>(0, (std::uint64_t{1} << 53U) - 1)(entropy);
}

void advance(kernel::Backend& backend, const Simulation& simulation, const Plan& plan,
             kernel::Tally& tally, const Monitor& monitor, std::uint64_t limit) {
  constexpr double kSecondsPerPiece = 0.05;
  std::uint64_t piece = std::max<std::uint64_t>((1U << 20U) / simulation.cost(), 256);
  while (!plan.is_met(tally) && tally.samples < limit) {
    const Stopwatch watch;
    const std::uint64_t count =
        std::min(piece, std::min(plan.next_goal(tally), limit) - tally.samples);
    tally += simulation.tally(backend, {tally.samples, count});
    if (count == piece && watch.seconds() < kSecondsPerPiece) piece *= 4;
    monitor.progress(share_done(plan, tally));
    if (monitor.interrupted()) return;
  }
}

}  // namespace machosim
