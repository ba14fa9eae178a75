#include "host/inputs/read_analysis.h"

#include "host/inputs/read_inference.h"
#include "host/inputs/read_inputs.h"
#include "host/inputs/tables/event_table.h"

namespace machosim {

ChosenAnalysis read_analysis(const Options& options, std::string_view command,
                             const std::vector<std::string>& free, const Monitor& monitor,
                             const Hardware* hardware) {
  const Inputs inputs = read_inputs(options);
  const Scene scene = make_scene(inputs);
  require_survey(scene, options, command);
  if (command != "limits") require_diameter_times(scene, command);
  for (const std::string name : {"events", "expected"}) {
    if (options.has(name)) require_diameter_times(scene, "limits --" + name);
  }
  for (const char* const name : {"events-time", "events-column"}) options.needs(name, "events");
  const ChosenSampling sampling =
      read_judging(options, scene.any(&Survey::has_log), monitor, hardware);
  return {inputs,
          scene,
          sampling,
          {Parameters(inputs, free),
           options.has("events") ? read_events(options, scene) : std::vector<ObservedEvent>(),
           read_background_error(options), static_cast<const Sampling&>(sampling)}};
}

std::optional<Allowed> read_mass_range(const Options& options, std::optional<double> usual) {
  Allowed range{HUGE_VAL, 0};
  for (const auto& mass :
       {options.number("mass-min", kMasses), options.number("mass-max", kMasses), usual}) {
    if (mass) range = {std::min(range.low, *mass), std::max(range.high, *mass)};
  }
  return range.high > 0 ? std::optional(range) : std::nullopt;
}

}  // namespace machosim
