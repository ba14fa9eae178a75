#pragma once

#include <functional>
#include <memory>

#include "host/io/json.h"
#include "host/io/output_file.h"
#include "host/model/model.h"
#include "host/support/monitor.h"

namespace machosim {

/// Null without --output.
std::unique_ptr<OutputFile> open_output(const Options& options,
                                        const std::vector<std::string>& extensions);

/// Writes the document if the file is JSON, and otherwise calls `write_table`. A failure is noted
/// in the document rather than thrown, so that the result is still printed.
void save(OutputFile* file, Json& document, const Monitor& monitor,
          const std::function<void(OutputFile&)>& write_table);

void warn_of_caveats(const Scene& scene, const Options& options, const Monitor& monitor);

}  // namespace machosim
