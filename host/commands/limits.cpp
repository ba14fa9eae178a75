// `limits`: the upper limit on the halo fraction at each mass, and its band over many halos.
#include <nlohmann/json.hpp>
#include <set>

#include "host/campaign/grid.h"
#include "host/commands/commands.h"
#include "host/commands/output.h"
#include "host/inputs/read_inference.h"
#include "host/results/caveats.h"
#include "host/results/limit_report.h"
#include "host/support/errors.h"

namespace machosim {
namespace {

LimitRequest read_limit_request(const Options& options, const Scene& scene) {
  for (const char* const name : {"observed", "background"}) options.exclusive({"events", name});
  options.exclusive({"expected", "background"});
  options.exclusive({"ensemble", "free"});
  return {.masses = read_mass_grid(options, 1e-4, 1e3, scene.any(&Survey::has_log) ? 25 : 100),
          .confidence = options.number("confidence", {0.01, 0.999999999}).value_or(0.95),
          .uses_events = options.has("events"),
          .observed = options.count("observed", {0, 1e8}).value_or(0),
          .background = options.number("background", {0, 1e8}).value_or(0),
          .expected_surveys = options.count("expected", {1, 1e6}).value_or(0)};
}

Scene scene_with(Inputs inputs, const Galaxy& halo) {
  inputs.halo = {halo};
  return make_scene(inputs);
}

/// A spec's distinct halos. Its lines of sight and lenses give way to the command's own.
std::vector<Galaxy> ensemble_halos(const std::string& name, const Inputs& inputs,
                                   const Options& options, const Monitor& monitor) {
  constexpr std::size_t kMostHalos = 100000;
  const Spec spec = load_spec(name, options.files());
  std::set<Galaxy> halos;
  for (JobCursor cursor(spec); const auto job = cursor.next(monitor);) {
    if (!halos.insert(job->model.galaxy).second) continue;
    if (halos.size() > kMostHalos)
      throw InputError("--ensemble {} has more than {} halos.", name, kMostHalos);
    scene_with(inputs, job->model.galaxy);  // refused before any work
  }
  for (const std::string& note : table_notes(*spec.files)) monitor.warn(note);
  if (halos.empty()) throw InputError("--ensemble {} keeps no halo.", name);
  return {halos.begin(), halos.end()};
}

Band band_over(const std::vector<Galaxy>& halos, ChosenAnalysis& chosen, LimitRequest request,
               const Monitor& monitor) {
  request.expected_surveys = 0;
  Analysis& analysis = chosen.analysis;
  const auto memo = std::make_shared<Memo>();
  const auto limit_halo = [&](std::size_t i, const Monitor& own) {
    Scene scene = scene_with(chosen.inputs, halos[i]);
    scene.model.memo = memo;
    Analysis variant{analysis.parameters, analysis.events, analysis.background_error,
                     analysis.sampling};
    std::vector<double> fractions = find_limits(variant, scene, request, own, false).fractions;
    return std::pair(std::move(fractions), variant.samples.disagreements);
  };
  std::vector<std::vector<double>> limits(request.masses.size());
  make_in_order(halos.size(), analysis.sampling.backends.empty() ? analysis.sampling.threads : 1,
                64, monitor, limit_halo, [&](std::size_t /*halo*/, const auto& found) {
                  std::ranges::copy(found.second,
                                    std::back_inserter(analysis.samples.disagreements));
                  for (std::size_t m = 0; m < limits.size(); ++m)
                    limits[m].push_back(std::isnan(found.first[m]) ? HUGE_VAL : found.first[m]);
                });
  const auto or_none = [](double limit) { return std::isfinite(limit) ? limit : NAN; };
  Band band;
  for (std::vector<double>& column : limits) {
    std::ranges::sort(column);
    const double below = column[(column.size() - 1) / 2];
    const double above = column[column.size() / 2];
    band.low.push_back(or_none(column.front()));
    // Between two limits, the median is that of the events that they expect.
    band.median.push_back(or_none(below == above ? below : 2 / (1 / below + 1 / above)));
    band.high.push_back(or_none(column.back()));
  }
  return band;
}

}  // namespace

Json limits_command(const Options& options, const Monitor& monitor) {
  std::vector<std::string> names;
  std::vector<Allowed> ranges;
  for (const auto& [name, range] : read_free_ranges(options)) {
    names.push_back(name);
    ranges.push_back(range);
  }
  ChosenAnalysis chosen = read_analysis(options, "limits", names, monitor);
  LimitRequest request = read_limit_request(options, chosen.scene);
  request.ranges = ranges;
  const auto ensemble = options.text("ensemble");
  const auto halos =
      ensemble ? ensemble_halos(*ensemble, chosen.inputs, options, monitor) : std::vector<Galaxy>();
  const auto output = open_output(options, {".json", ".txt", ".csv", ".ecsv", ".fits"});
  warn_of_caveats(chosen.scene, options, monitor, DarkMass::kScanned);

  const Limits limits = find_limits(chosen.analysis, chosen.scene, request, monitor);
  LimitReport report{chosen, request, limits,
                     caveats_at(chosen.scene, request.masses, chosen.analysis.samples, monitor)};
  if (ensemble) report.ensemble = band_over(halos, chosen, request, monitor);
  report.halos = halos.size();
  for (const std::string& note : report.notes()) monitor.warn(note);
  Json document = report.document(options);
  save(output.get(), document, monitor, [&](OutputFile& file) { report.write(file, document); });
  return document;
}

}  // namespace machosim
