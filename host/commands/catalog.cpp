#include <nlohmann/json.hpp>

#include "host/catalog/duration_check.h"
#include "host/catalog/generator.h"
#include "host/commands/commands.h"
#include "host/commands/output.h"
#include "host/simulation/cross_check.h"
#include "host/simulation/hardware.h"
#include "host/simulation/plan.h"
#include "host/support/stopwatch.h"

namespace machosim {
namespace {

constexpr double kMostEvents = 1e15;

struct Request {
  std::optional<std::uint64_t> count;
  std::optional<double> stars;
  Season season;
  std::uint64_t seed;
};

Request read_request(const Options& options) {
  options.exclusive({"count", "stars"});
  const Season usual;
  const Request request{options.count("count", {0, kMostEvents}),
                        options.number("stars", {1, 1e18}),
                        {options.number("start", {0, 1e7}).value_or(usual.start),
                         options.number("years", {1e-6, 1e6}).value_or(usual.years)},
                        read_seed(options).value_or(fresh_seed())};
  if (!request.count && !request.stars)
    throw InputError("`catalog` needs --count, or --stars and --years.");
  if (!options.has("output"))
    throw InputError("`catalog` needs --output, ending in .fits, .ecsv or .csv.");
  return request;
}

std::uint64_t event_count(const Request& request, const Sightline& line, double rate) {
  if (request.count > 0 && rate == 0)
    throw InputError(
        "the line of sight '{}' misses every population that could lens its sources, so it has no "
        "events for --count.",
        line.name);
  if (request.count) return *request.count;
  const double mean = rate * request.stars.value_or(0) * request.season.years;
  if (mean > kMostEvents) {
    throw InputError("--stars and --years would give {:.3g} events. Ask for at most {:g}.", mean,
                     kMostEvents);
  }
  return poisson_count(mean, line, request.seed);
}

Json describe_inputs(const Scene& scene, const Options& options, const Request& request) {
  Json inputs = describe(scene, options);
  if (request.count) inputs["count"] = *request.count;
  if (request.stars) inputs["stars"] = *request.stars;
  inputs.update({{"years", request.season.years}, {"start", request.season.start}});
  return inputs;
}

/// The options that shape the events. With them, `catalog` makes the same file again.
Json recipe(const Options& options, std::uint64_t seed) {
  Options::Values given = options.values();
  for (const char* const key :
       {"output", "overwrite", "json", "threads", "device", "backend", "instruction-set"}) {
    given.erase(key);
  }
  given["seed"] = std::to_string(seed);
  return given;
}

/// What is known of a line before its events are drawn, for the file's metadata.
Json expectation(const Model& model, const Sightline& line, const analytic::Prediction& prediction,
                 const Request& request) {
  Json result{{"target", line.name},
              {"events", event_count(request, line, prediction.rate)},
              {"optical_depth", prediction.optical_depth},
              {"rate", prediction.rate},
              {"mean_that", prediction.mean_that}};
  if (line.exposure && model.efficiency) {
    result["expected_events"] = *line.exposure * prediction.detected_rate(*model.efficiency);
  }
  return result;
}

/// Adds each line's to the document, and returns the checks of their durations.
std::vector<DurationCheck> add_expectations(const Scene& scene, const Request& request,
                                            const Monitor& monitor, Json& document) {
  const Model& model = scene.model;
  std::vector<DurationCheck> checks;
  for (const Sightline& line : scene.sightlines) {
    monitor.stop_if_interrupted();
    analytic::Prediction prediction;
    Json populations;
    for (const Lenses& lenses : model.parts()) {
      const analytic::Prediction own = analytic::predict(model, lenses, line);
      populations.push_back({{"name", lenses.name},
                             {"dark", lenses.dark},
                             {"optical_depth", own.optical_depth},
                             {"rate", own.rate},
                             {"mean_that", own.mean_that}});
      prediction += own;
    }
    checks.emplace_back(prediction);
    Json result = expectation(model, line, prediction, request);
    result["populations"] = populations;
    document["results"].push_back(result);
  }
  return checks;
}

void add_findings(Json& result, const Sightline& line, const DurationCheck& check,
                  double false_alarm) {
  const Estimate mean = check.mean();
  result["target"] = describe(line);
  result["mean_that"] = {{"value", mean.value}, {"error", mean.error}, {"analytic", mean.analytic}};
  result["check"] = check.discrepancy(false_alarm) <= 1 ? "passed" : "failed";
}

}  // namespace

Json catalog_command(const Options& options, const Monitor& monitor) {
  const Stopwatch watch;
  const Scene scene = read_scene(options);
  const Model& model = scene.model;
  const Request request = read_request(options);
  const auto output = open_output(options, {".fits", ".ecsv", ".csv"});
  const Hardware hardware = choose_hardware(options, monitor);
  const auto backend = make_backend(hardware);
  warn_of_caveats(scene, options, monitor);

  Json document = start_document("catalog");
  document.update({{"seed", request.seed},
                   {"sampler_version", kernel::kSamplerVersion},
                   {"backend", backend->info().name},
                   {"instruction_set", backend->info().instruction_set},
                   {"options", recipe(options, request.seed)},
                   {"inputs", describe_inputs(scene, options, request)}});
  std::vector<DurationCheck> checks = add_expectations(scene, request, monitor, document);
  double total = 0;
  std::vector<double> line_rates;
  for (const Json& result : document["results"]) {
    total += result["events"].get<double>();
    line_rates.push_back(result["rate"]);
  }
  warn_of_empty_lines(scene, line_rates, monitor);

  document["notes"] = monitor.notes();
  const std::vector<Column> columns = event_columns(scene);
  output->require_space(total * row_bytes(*output, columns));
  const auto writer = make_table_writer(*output, columns, document);
  document["check"] = "passed";
  std::int64_t id = 0;
  Monitor overall = monitor;
  overall.progress = [&](double /*of_this_line*/) {
    monitor.progress(static_cast<double>(id) / total);
  };
  for (std::size_t i = 0; i < checks.size(); ++i) {
    const Sightline& line = scene.sightlines[i];
    Json& result = document["results"][i];
    std::uint64_t detected = 0;
    std::vector<double> rates;
    for (const Json& population : result["populations"]) rates.push_back(population["rate"]);
    generate_events(
        model, line, request.seed, request.season, result["events"], *backend, overall,
        [&](const LensingEvent& event) {
          write_event(*writer, id++, event, model, line);
          checks[i].add(event.t_hat);
          detected += event.detected ? 1 : 0;
        },
        kUsualBatch, rates);
    add_findings(result, line, checks[i], kFalseAlarm / static_cast<double>(checks.size()));
    if (model.efficiency) result["detected"] = detected;
    if (result["check"] == "failed") document["check"] = "failed";
  }
  monitor.stop_if_interrupted();
  writer->commit();
  document.update({{"backend", describe(backend->info(), hardware)},
                   {"output", output->path().string()},
                   {"events", id},
                   {"seconds", watch.seconds()}});
  return document;
}

}  // namespace machosim
