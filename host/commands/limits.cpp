#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "host/analytic/light_lenses.h"
#include "host/campaign/grid.h"
#include "host/commands/commands.h"
#include "host/commands/limit_files.h"
#include "host/commands/output.h"
#include "host/inference/mass_counts.h"
#include "host/inference/observed_counts.h"
#include "host/inference/survey.h"
#include "host/model/populations/reader.h"
#include "host/simulation/hardware.h"
#include "host/support/parallel.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr std::size_t kMostHalos = 100000;
/// Fewer expected events than this are the far tail of a fit, not a prediction.
constexpr double kNothing = 1e-30;

/// Counts a scene's events at each mass: by quadrature, or by judging them on an observing log.
class Counter {
 public:
  Counter(const Scene& scene, const Options& options, const Monitor& monitor)
      : threads_(read_threads(options, monitor)) {
    if (!scene.model.observing) {
      options.forbid(
          {"samples", "precision", "sequence", "seed", "backend", "device", "instruction-set"},
          "to `limits` without --log or --cadence, since nothing is sampled");
      return;
    }
    judging_.emplace(options);
    hardware_ = choose_hardware(options, monitor);
    backend_ = make_backend(hardware_);
  }

  [[nodiscard]] MassCounts operator()(const Scene& scene, const std::vector<double>& masses,
                                      const Monitor& monitor, bool is_alone) const {
    return judging_ ? observe_over_masses(scene, masses, *judging_, *backend_, monitor)
                    : count_over_masses(scene, masses, monitor, is_alone ? threads_ : 1);
  }

  /// How many scenes may be counted at once.
  [[nodiscard]] int side_by_side() const { return judging_ ? 1 : threads_; }

  void describe_sampling(const MassCounts& counts, Json& document) const {
    if (!judging_) return;
    describe_plan(judging_->plan, document["inputs"]);
    document.update({{"backend", describe(backend_->info(), hardware_)},
                     {"seed", judging_->seed},
                     {"stellar_events_error", counts.stellar_detections.error()}});
    for (const Detections& detections : counts.detections)
      document["expected_events_error"].push_back(detections.error());
    document.update({{"check", counts.disagreements.empty() ? "passed" : "failed"},
                     {"disagreements", counts.disagreements}});
  }

 private:
  int threads_;
  std::optional<Judging> judging_;
  Hardware hardware_;
  std::unique_ptr<kernel::Backend> backend_;
};

/// With 0 in place of each that is mostly noise.
std::vector<double> sound_counts(const MassCounts& counts) {
  std::vector<double> sound = counts.dark;
  for (std::size_t i = 0; i < counts.detections.size(); ++i)
    sound[i] = counts.detections[i].is_mostly_noise() ? 0 : sound[i];
  return sound;
}

Json limits_of(const std::vector<double>& counts, double signal) {
  Json limits = Json::array();
  for (const double count : counts)
    limits.push_back(count > kNothing ? Json(signal / count) : Json());
  return limits;
}

/// A spec's distinct halos. Its lines of sight and lenses give way to the command's own.
std::vector<Galaxy> ensemble_halos(const std::string& name, const Scene& scene,
                                   const Monitor& monitor) {
  const Spec spec = load_spec(name);
  std::set<Galaxy> halos;
  for (JobCursor cursor(spec); const auto job = cursor.next(monitor);) {
    const Galaxy& galaxy = job->model.galaxy;
    if (!halos.insert(galaxy).second) continue;
    if (halos.size() > kMostHalos)
      throw InputError("--ensemble {} has more than {} halos.", name, kMostHalos);
    Model model = scene.model;
    model.galaxy = galaxy;
    for (const Sightline& line : scene.sightlines) check_line(model, line);
  }
  if (halos.empty()) throw InputError("--ensemble {} keeps no halo.", name);
  return {halos.begin(), halos.end()};
}

Json band(const std::vector<Galaxy>& halos, const Scene& scene, const Options& options,
          const std::vector<double>& masses, const std::function<double(double)>& signal_over,
          const Counter& count_events, const Monitor& monitor,
          std::vector<std::string>& disagreements) {
  const double signal = signal_over(0);
  std::vector<std::vector<double>> counts(halos.size());
  in_parallel(halos.size(), count_events.side_by_side(), monitor,
              [&](std::size_t i, const Monitor& own) {
                Scene variant = scene;
                variant.model.galaxy = halos[i];
                // The populations are placed from the Sun, which each halo puts at its own
                // distance.
                variant.model.lenses = read_populations(options, "lenses", halos[i].solar_radius);
                variant.model.sources = read_sources(options, halos[i].solar_radius);
                const MassCounts found = count_events(variant, masses, own, false);
                counts[i] = sound_counts(found);
                for (const std::string& disagreement : found.disagreements)
                  disagreements.push_back(disagreement);
                // Each halo's stars are its own background, so its counts are put on the common
                // signal's scale.
                const double scale = signal / signal_over(found.stellar);
                for (double& count : counts[i]) count *= scale;
              });

  std::vector<double> most;
  std::vector<double> median;
  std::vector<double> fewest;
  for (std::size_t m = 0; m < masses.size(); ++m) {
    std::vector<double> column(halos.size());
    for (std::size_t i = 0; i < halos.size(); ++i) column[i] = counts[i][m];
    std::sort(column.begin(), column.end());
    most.push_back(column.back());
    median.push_back((column[column.size() / 2] + column[(column.size() - 1) / 2]) / 2);
    fewest.push_back(column.front());
  }
  return {{"halos", halos.size()},
          {"low", limits_of(most, signal)},
          {"median", limits_of(median, signal)},
          {"high", limits_of(fewest, signal)}};
}

/// For each mass, the name of what the model leaves out there, if anything.
Json judge_masses(const Scene& scene, const std::vector<double>& masses, const MassCounts& found,
                  const Monitor& monitor) {
  const analytic::LightLimit limit(scene.model);
  const std::vector<double> counts = sound_counts(found);
  std::vector<bool> is_light =
      scene.model.observing ? std::vector<bool>() : rests_on_light_lenses(scene, masses, monitor);
  for (const Detections& detections : found.detections)
    is_light.push_back(detections.rests_on_light_lenses());
  Json caveats = Json::array();
  std::vector<double> doubtful;
  for (std::size_t i = 0; i < masses.size(); ++i) {
    const bool has_caveat = is_light[i] && counts[i] > kNothing;
    caveats.push_back(has_caveat ? Json(limit.name) : Json());
    if (has_caveat) doubtful.push_back(masses[i]);
  }
  if (!doubtful.empty()) {
    monitor.warn(fmt::format(
        "{}. The limits at masses up to {:.3g} rest on such lenses, and are too strong.",
        limit.reason, doubtful.back()));
  }
  return caveats;
}

void warn_of_counts(const Scene& scene, const MassCounts& counts, const Monitor& monitor) {
  const std::vector<Detections>& all = counts.detections;
  const auto noisy =
      std::count_if(all.begin(), all.end(), std::mem_fn(&Detections::is_mostly_noise));
  const std::vector<double> sound = sound_counts(counts);
  const auto unseen =
      std::count_if(sound.begin(), sound.end(), [](double count) { return !(count > kNothing); }) -
      noisy;
  if (unseen > 0)
    monitor.warn(fmt::format(
        "at {} of the {} masses the survey expects no events at all, so there is no limit.", unseen,
        sound.size()));
  if (noisy > 0) {
    monitor.warn(
        fmt::format("at {} of the {} masses too few events were detected to tell the count from "
                    "noise, so there is no limit. "
                    "A larger --samples may give one.",
                    noisy, sound.size()));
  }
  if (std::any_of(all.begin(), all.end(), std::mem_fn(&Detections::crowds_threshold)))
    monitor.warn(threshold_note(scene.model));
  if (counts.stellar_detections.rests_on_light_lenses())
    monitor.warn(analytic::LightLimit(scene.model).note("the stars' detected"));
}

}  // namespace

Json limits_command(const Options& options, const Monitor& monitor) {
  const Scene scene = read_survey_scene(options, "limits");
  const std::vector<double> masses =
      read_mass_grid(options, 1e-4, 1e3, scene.model.observing ? 25 : 100);
  const std::uint64_t observed = options.count("observed", {0, 1e8}).value_or(0);
  const double background = options.number("background", {0, 1e8}).value_or(0);
  const double confidence = options.number("confidence", {0.01, 0.999999999}).value_or(0.95);
  const auto ensemble = options.text("ensemble");
  const auto halos = ensemble ? ensemble_halos(*ensemble, scene, monitor) : std::vector<Galaxy>();
  const auto output = open_output(options, {".json", ".txt", ".csv", ".ecsv", ".fits"});
  const Counter count_events(scene, options, monitor);
  warn_of_caveats(scene, options, monitor, DarkMass::kScanned);

  MassCounts counts = count_events(scene, masses, monitor, true);
  const auto signal_over = [&](double stellar) {
    return signal_limit(observed, background + stellar, confidence);
  };
  const double signal = signal_over(counts.stellar);

  Json document = start_document("limits");
  Json& inputs = document["inputs"] = describe(scene, options);
  for (const char* const scanned : {"mass", "halo_fraction"}) inputs.erase(scanned);
  inputs.update({{"observed", observed}, {"background", background}, {"confidence", confidence}});
  document.update({{"units", {{"mass", "solMass"}}},
                   {"signal_limit", signal},
                   {"stellar_events", counts.stellar},
                   {"mass", masses},
                   {"expected_events", counts.dark},
                   {"limit", limits_of(sound_counts(counts), signal)},
                   {"caveat", judge_masses(scene, masses, counts, monitor)}});
  if (ensemble) {
    document["inputs"]["ensemble"] = *ensemble;
    document["ensemble"] = band(halos, scene, options, masses, signal_over, count_events, monitor,
                                counts.disagreements);
  }
  count_events.describe_sampling(counts, document);
  warn_of_counts(scene, counts, monitor);
  save(output.get(), document, monitor, [&](OutputFile& file) { write_limits(file, document); });
  return document;
}

}  // namespace machosim
