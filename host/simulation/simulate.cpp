#include "host/simulation/simulate.h"

#include "host/support/stopwatch.h"

namespace machosim {

Result simulate(const Model& model, const Sightline& line, const Plan& plan, std::uint64_t seed,
                kernel::Backend& backend, const Monitor& monitor, double false_alarm) {
  return simulate(Simulation(model, line, seed, plan.sequence), plan, backend, monitor,
                  false_alarm);
}

Result simulate(const Simulation& simulation, const Plan& plan, kernel::Backend& backend,
                const Monitor& monitor, double false_alarm) {
  const Stopwatch watch;
  kernel::Tally tally;
  advance(backend, simulation, plan, tally, monitor);
  const double seconds = simulation.setup_seconds() + watch.seconds();

  Result result = simulation.result(tally, plan.false_alarm(false_alarm), backend);
  result.seconds = seconds;
  result.partial = !plan.is_met(tally);
  const Estimate& measured =
      plan.observes ? result.expected_events.value_or(Estimate()) : result.rate;
  if (plan.precision && !result.partial && measured.error > *plan.precision * measured.value) {
    monitor.warn(fmt::format("toward {}, sampling ended short of --precision {}.",
                             simulation.line().name, *plan.precision));
  }
  return result;
}

}  // namespace machosim
