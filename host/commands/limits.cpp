#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "host/analytic/light_lenses.h"
#include "host/campaign/grid.h"
#include "host/commands/commands.h"
#include "host/commands/output.h"
#include "host/io/safe_text.h"
#include "host/io/table_writer.h"
#include "host/model/populations/reader.h"
#include "host/simulation/hardware.h"
#include "host/support/parallel.h"
#include "host/support/text.h"
#include "host/survey/mass_counts.h"
#include "host/survey/survey.h"

namespace machosim {
namespace {

constexpr std::size_t kMostHalos = 100000;
/// Fewer expected events than this are the far tail of a fit, not a prediction.
constexpr double kNothing = 1e-30;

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
          int threads, const Monitor& monitor) {
  const double signal = signal_over(0);
  std::vector<std::vector<double>> counts(halos.size());
  in_parallel(halos.size(), threads, monitor, [&](std::size_t i, const Monitor& own) {
    Scene variant = scene;
    variant.model.galaxy = halos[i];
    // The populations are placed from the Sun, which each halo puts at its own distance.
    variant.model.lenses = read_populations(options, "lenses", halos[i].solar_radius);
    variant.model.sources = read_sources(options, halos[i].solar_radius);
    const MassCounts found = count_over_masses(variant, masses, own);
    counts[i] = found.dark;
    // Each halo's stars are its own background, so its counts are put on the common signal's scale.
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
Json judge_masses(const Scene& scene, const std::vector<double>& masses,
                  const std::vector<double>& counts, const Monitor& monitor) {
  const analytic::LightLimit limit(scene.model);
  const std::vector<bool> is_light = rests_on_light_lenses(scene, masses, monitor);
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
  const auto unseen =
      std::count_if(counts.begin(), counts.end(), [](double count) { return !(count > kNothing); });
  if (unseen > 0)
    monitor.warn(fmt::format(
        "at {} of the {} masses the survey expects no events at all, so there is no limit.", unseen,
        masses.size()));
  return caveats;
}

/// The two columns of the PBHbounds collection.
void write_bounds(OutputFile& file, const Json& document) {
  std::string text = fmt::format("# M_PBH [M_sun], f_PBH: {:g}% upper limit from machosim {}\n",
                                 100 * document["inputs"]["confidence"].get<double>(),
                                 document["version"].get<std::string>());
  for (const Json& note : document["notes"])
    text += "# Note: " + ascii_text(note.get<std::string>()) + "\n";
  const Json& caveats = document["caveat"];
  const auto last = std::find_if(caveats.rbegin(), caveats.rend(),
                                 [](const Json& name) { return !name.is_null(); });
  if (last != caveats.rend()) {
    text +=
        fmt::format("# Doubtful up to M_PBH = {}: {}\n",
                    to_text(document["mass"][caveats.rend() - last - 1]), last->get<std::string>());
  }
  for (std::size_t i = 0; i < document["mass"].size(); ++i) {
    if (document["limit"][i].is_null()) continue;
    text += to_text(document["mass"][i]) + " " + to_text(document["limit"][i]) + "\n";
  }
  file.append(text);
  file.commit();
}

void write_table(OutputFile& file, const Json& document) {
  if (file.extension() == ".txt") return write_bounds(file, document);
  std::vector<Column> columns{{"mass", "solMass", "Lens mass, or exp<ln m> of the mass function"},
                              {"expected_events", "", "For a halo made wholly of lenses"},
                              {"limit", "", "Upper limit on the halo fraction"}};
  std::vector<const Json*> arrays{&document["mass"], &document["expected_events"],
                                  &document["limit"]};
  for (const std::string part : {"low", "median", "high"}) {
    if (!document.contains("ensemble")) break;
    columns.push_back({"limit_" + part, "", "Over the ensemble of halos"});
    arrays.push_back(&document["ensemble"][part]);
  }
  const Json& caveats = document["caveat"];
  const bool has_caveats =
      std::any_of(caveats.begin(), caveats.end(), [](const Json& name) { return !name.is_null(); });
  if (has_caveats)
    columns.push_back(
        {"doubtful", "", "Whether it rests on lenses too light for the model", ColumnType::kFlag});
  Json metadata = start_document("limits");
  for (const char* const key : {"inputs", "notes"}) metadata[key] = document[key];
  const auto writer = make_table_writer(file, columns, metadata);
  for (std::size_t i = 0; i < arrays[0]->size(); ++i) {
    std::vector<Cell> row;
    row.reserve(columns.size());
    for (const Json* array : arrays)
      row.emplace_back((*array)[i].is_null() ? std::nan("") : (*array)[i].get<double>());
    if (has_caveats) row.emplace_back(!caveats[i].is_null());
    writer->write(row);
  }
  writer->commit();
}

}  // namespace

Json limits_command(const Options& options, const Monitor& monitor) {
  const Scene scene = read_survey_scene(options, "limits");
  const std::vector<double> masses = read_mass_grid(options, 1e-4, 1e3);
  const std::uint64_t observed = options.count("observed", {0, 1e8}).value_or(0);
  const double background = options.number("background", {0, 1e8}).value_or(0);
  const double confidence = options.number("confidence", {0.01, 0.999999999}).value_or(0.95);
  const int threads = read_threads(options, monitor);
  const auto ensemble = options.text("ensemble");
  const auto halos = ensemble ? ensemble_halos(*ensemble, scene, monitor) : std::vector<Galaxy>();
  const auto output = open_output(options, {".json", ".txt", ".csv", ".ecsv", ".fits"});
  warn_of_caveats(scene, options, monitor, DarkMass::kScanned);

  const auto [counts, stellar_events] = count_over_masses(scene, masses, monitor, threads);
  const auto signal_over = [&](double stellar) {
    return signal_limit(observed, background + stellar, confidence);
  };
  const double signal = signal_over(stellar_events);

  Json document = start_document("limits");
  Json& inputs = document["inputs"] = describe(scene, options);
  for (const char* const scanned : {"mass", "halo_fraction"}) inputs.erase(scanned);
  inputs.update({{"observed", observed}, {"background", background}, {"confidence", confidence}});
  document.update({{"units", {{"mass", "solMass"}}},
                   {"signal_limit", signal},
                   {"stellar_events", stellar_events},
                   {"mass", masses},
                   {"expected_events", counts},
                   {"limit", limits_of(counts, signal)},
                   {"caveat", judge_masses(scene, masses, counts, monitor)}});
  if (ensemble) {
    document["inputs"]["ensemble"] = *ensemble;
    document["ensemble"] = band(halos, scene, options, masses, signal_over, threads, monitor);
  }
  save(output.get(), document, monitor, [&](OutputFile& file) { write_table(file, document); });
  return document;
}

}  // namespace machosim
