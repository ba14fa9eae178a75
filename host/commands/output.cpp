#include "host/commands/output.h"

#include <algorithm>
#include <functional>
#include <nlohmann/json.hpp>

#include "host/analytic/low_masses.h"
#include "host/results/caveats.h"

namespace machosim {

std::unique_ptr<OutputFile> open_output(const Options& options,
                                        const std::vector<std::string>& extensions) {
  if (!options.has("map")) options.needs("overwrite", "output");
  const auto path = options.text("output");
  if (!path) return nullptr;
  return std::make_unique<OutputFile>(*path, options.flag("overwrite"), extensions);
}

std::unique_ptr<OutputFile> open_map(const Options& options, const Scene& scene) {
  const auto path = options.text("map");
  if (!path) return nullptr;
  if (!scene.sightlines[0].pixel) throw InputError("--map needs --fields healpix:NSIDE.");
  if (const auto output = options.text("output");
      output &&
      std::filesystem::weakly_canonical(*path) == std::filesystem::weakly_canonical(*output))
    throw InputError("--map {} is --output too. Name another file.", *path);
  return std::make_unique<OutputFile>(*path, options.flag("overwrite"),
                                      std::vector<std::string>{".fits"}, "--map");
}

void save_map(OutputFile* file, const Scene& scene, std::vector<MapColumn> columns,
              Json& document) try {
  if (file != nullptr) write_sky_map(*file, scene, std::move(columns), document);
} catch (const RunError& error) {
  document["output_error"] = error.what();
}

void save(OutputFile* file, Json& document, const Monitor& monitor,
          const std::function<void(OutputFile&)>& write_table) {
  document["notes"] = monitor.notes();
  if (file == nullptr) return;
  try {
    if (file->extension() != ".json") return write_table(*file);
    file->append(to_text(document, 1) + "\n");
    file->commit();
  } catch (const RunError& error) {
    document["output_error"] = error.what();
  }
}

void warn_of_caveats(const Scene& scene, const Options& options, const Monitor& monitor,
                     DarkMass mass) {
  for (const std::string& caveat : caveats(scene, options)) monitor.warn(caveat);
  // With a log, its detected events will tell.
  const Sightline* const line = scene.first_with(std::not_fn(&Survey::has_log));
  if (line == nullptr) return;
  for (const std::string& note :
       analytic::low_mass_notes(scene.model, *line, mass == DarkMass::kGiven))
    monitor.warn(note);
}

void warn_of_empty_lines(const Scene& scene, const std::vector<double>& rates,
                         const Monitor& monitor) {
  const auto count = std::count(rates.begin(), rates.end(), 0.0);
  if (count == 0) return;
  const Sightline& first = scene.sightlines[std::ranges::find(rates, 0.0) - rates.begin()];
  monitor.warn(
      fmt::format("toward {}{}, there are no events: {}.", first.name,
                  count > 1 ? fmt::format(" and {} more", count - 1) : "",
                  first.sources.are_finite()
                      ? "no lens is near enough or heavy enough to magnify a source of this size"
                      : "the line misses every population"));
}

}  // namespace machosim
