#include "host/inputs/read_sampling.h"

#include <random>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr double kFinestPrecision = 1e-6;
constexpr double kMostJudged = 1e12;

}  // namespace

Plan read_plan(const Options& options, bool has_log) {
  options.exclusive({"samples", "precision"});
  Plan plan;
  if (options.choice("sequence", {"philox", "sobol"}) == "sobol") plan.sequence = Sequence::kSobol;
  const Allowed counts{kSampleCounts.low, has_log ? kMostJudged : kSampleCounts.high};
  const auto most = plan.sequence == Sequence::kSobol ? kernel::kSobolLength
                                                      : static_cast<std::uint64_t>(counts.high);
  plan.samples = options.count("samples", counts).value_or(has_log ? 100'000 : plan.samples);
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

ChosenSampling read_sampling(const Options& options, bool has_log, const Monitor& monitor,
                             const Hardware* hardware) {
  ChosenSampling chosen{{read_plan(options, has_log), read_seed(options).value_or(fresh_seed())},
                        hardware != nullptr ? *hardware : choose_hardware(options, monitor)};
  chosen.backends = make_workers(chosen.hardware);
  chosen.threads = read_threads(options, {});
  return chosen;
}

ChosenSampling read_judging(const Options& options, bool has_log, const Monitor& monitor,
                            const Hardware* hardware) {
  if (!has_log) {
    constexpr std::string_view kReason = "without --log or --cadence, since nothing is sampled";
    options.forbid({"samples", "precision", "sequence", "backend", "device", "instruction-set"},
                   kReason);
    if (!options.has("expected")) options.forbid({"seed"}, kReason);
    return {{.seed = read_seed(options).value_or(fresh_seed()),
             .threads = read_threads(options, monitor)}};
  }
  if (read_plan(options, true).sequence == Sequence::kSobol)
    throw InputError(
        "--sequence sobol does not apply to judging events, which are independent. Use philox.");
  ChosenSampling chosen = read_sampling(options, true, monitor, hardware);
  chosen.plan.doubles = true;
  chosen.plan.may_be_shared = !options.has("samples");
  if (!options.has("samples") && !options.has("precision")) chosen.plan.fewest_detections = 100;
  return chosen;
}

}  // namespace machosim
