#include "host/simulation/simulate.h"

#include "host/support/stopwatch.h"

namespace machosim {

Result simulate(const Model& model, const Sightline& line, const Plan& plan, std::uint64_t seed,
                kernel::Backend& backend, const Monitor& monitor, double false_alarm) {
  const Stopwatch watch;
  const Simulation simulation(model, line, seed, plan.sequence);
  kernel::Tally tally;
  advance(backend, simulation, plan, tally, monitor);
  const double seconds = watch.seconds();

  Result result = simulation.result(tally, plan.false_alarm(false_alarm));
  result.seconds = seconds;
  result.partial = !plan.is_met(tally);
  if (plan.precision && !result.partial &&
      result.rate.error > *plan.precision * result.rate.value) {
    monitor.warn(fmt::format("toward {}, sampling ended short of --precision {}.", line.name,
                             *plan.precision));
  }
  return result;
}

}  // namespace machosim
