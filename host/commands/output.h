// What the commands share in reporting: their --output, their notes and their documents' start.
#pragma once

#include <functional>
#include <memory>

#include "host/io/json.h"
#include "host/io/output_file.h"
#include "host/model/model.h"
#include "host/options/options.h"
#include "host/results/sky_map.h"
#include "host/support/monitor.h"

namespace machosim {

/// Null without --output.
std::unique_ptr<OutputFile> open_output(const Options& options,
                                        const std::vector<std::string>& extensions);

/// Null without --map.
std::unique_ptr<OutputFile> open_map(const Options& options, const Scene& scene);
/// As for `save`, a failure is noted in the document.
void save_map(OutputFile* file, const Scene& scene, std::vector<MapColumn> columns, Json& document);

/// Writes the document if the file is JSON, and otherwise calls `write_table`. A failure is noted
/// in the document rather than thrown, so that the result is still printed.
void save(OutputFile* file, Json& document, const Monitor& monitor,
          const std::function<void(OutputFile&)>& write_table);

/// A command that scans the dark lenses' mass judges for itself whether they are too light.
enum class DarkMass : std::uint8_t { kGiven, kScanned };

void warn_of_caveats(const Scene& scene, const Options& options, const Monitor& monitor,
                     DarkMass mass = DarkMass::kGiven);

/// Of the lines of sight that have no events, given each one's rate.
void warn_of_empty_lines(const Scene& scene, const std::vector<double>& rates,
                         const Monitor& monitor);

}  // namespace machosim
