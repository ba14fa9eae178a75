// `run` and `analytic`.
#include <nlohmann/json.hpp>

#include "host/commands/commands.h"
#include "host/commands/output.h"
#include "host/simulation/hardware.h"
#include "host/simulation/result_table.h"
#include "host/simulation/simulate.h"

namespace machosim {
namespace {

std::unique_ptr<OutputFile> open_results(const Options& options) {
  options.needs("histograms", "output");
  return open_output(options, {".json", ".csv", ".ecsv", ".fits"});
}

Json start_results(const std::string& format, const Scene& scene, const Options& options) {
  Json document = start_document(format);
  Json& inputs = document["inputs"] = describe(scene, options);
  inputs["bins"] = scene.model.bins.count;
  if (scene.model.bins.low) inputs["that_min"] = *scene.model.bins.low;
  if (scene.model.bins.high) inputs["that_max"] = *scene.model.bins.high;
  document["units"] = result_units();
  return document;
}

void save_results(OutputFile* output, Json& document, const Scene& scene, const Options& options,
                  const Monitor& monitor) {
  std::vector<double> rates;
  for (const Json& result : document["results"]) rates.push_back(result["rate"]["analytic"]);
  warn_of_empty_lines(scene, rates, monitor);
  save(output, document, monitor, [&](OutputFile& file) {
    std::vector<Json> rows;
    ColumnPlan plan;
    plan.include_populations(scene.model);
    for (const Sightline& line : scene.sightlines) {
      Json row = input_cells(scene.model.galaxy, line);
      for (const char* const key : {"halo", "halo_fraction", "mass", "mass_function", "threshold",
                                    "source_radius", "limb_darkening"}) {
        if (document["inputs"].contains(key)) row[key] = document["inputs"][key];
      }
      if (document.contains("seed"))
        row["seed"] = to_text(document["seed"]);  // text keeps all 64 bits
      plan.include(row);
      add_result_cells(row, document["results"][rows.size()]);
      rows.push_back(std::move(row));
    }
    Json metadata = document;
    metadata.erase("results");
    ResultTable table(file, plan.columns(scene.model.has_survey()), options.flag("histograms"),
                      metadata);
    for (const Json& row : rows) table.write(row);
    table.commit();
  });
}

}  // namespace

Json run_command(const Options& options, const Monitor& monitor) {
  const Scene scene = read_scene(options);
  require_exposure(scene, options);
  const Plan plan = read_plan(options);
  const std::uint64_t seed = read_seed(options).value_or(fresh_seed());
  const auto output = open_results(options);
  const Hardware hardware = choose_hardware(options, monitor);
  const auto backend = make_backend(hardware);
  warn_of_caveats(scene, options, monitor);

  Json document = start_results("run", scene, options);
  describe_plan(plan, document["inputs"]);
  document["backend"] = describe(backend->info(), hardware);
  document["seed"] = seed;
  document["check"] = "passed";
  const std::size_t count = scene.sightlines.size();
  Detections detections;
  for (std::size_t i = 0; i < count; ++i) {
    const Result result =
        simulate(scene.model, scene.sightlines[i], plan, seed, *backend, monitor.part(i, count),
                 kFalseAlarm / static_cast<double>(count));
    const bool stop = monitor.interrupted();
    document["partial"] = stop;
    if (!result.disagreements.empty()) document["check"] = "failed";
    document["results"].push_back(describe(result));
    if (stop) return document;
    detections += result.detections;
  }
  for (const std::string& note : detection_notes(scene.model, detections)) monitor.warn(note);
  if (detections.is_mostly_noise()) {
    monitor.warn(
        fmt::format("only {} of the judged events were detected, so the expected count is mostly "
                    "noise. Raise --samples.",
                    detections.count));
  }
  save_results(output.get(), document, scene, options, monitor);
  return document;
}

Json analytic_command(const Options& options, const Monitor& monitor) {
  const Scene scene = read_scene(options);
  require_exposure(scene, options);
  const auto output = open_results(options);
  warn_of_caveats(scene, options, monitor);

  Json document = start_results("analytic", scene, options);
  for (const Sightline& line : scene.sightlines) {
    const std::vector<double> edges = analytic::bin_edges(scene.model, line);
    const std::vector<Lenses> parts = scene.model.parts();
    std::vector<analytic::Prediction> predictions;
    std::vector<Result> results;
    analytic::Prediction total;
    for (const Lenses& lenses : parts) {
      total += predictions.emplace_back(analytic::predict(scene.model, lenses, line));
      results.push_back(analytic_result(line, predictions.back(), edges));
    }
    Json result = describe(sum_of(parts, std::move(results)));
    for (const double edge : edges) {
      result["histogram"]["drate_dthat"].push_back(total.rate_per_day(edge));
      for (std::size_t i = 0; i < parts.size(); ++i)
        result["populations"][i]["histogram"]["drate_dthat"].push_back(
            predictions[i].rate_per_day(edge));
    }
    document["results"].push_back(std::move(result));
    monitor.progress(static_cast<double>(document["results"].size()) /
                     static_cast<double>(scene.sightlines.size()));
    monitor.stop_if_interrupted();
  }
  save_results(output.get(), document, scene, options, monitor);
  return document;
}

}  // namespace machosim
