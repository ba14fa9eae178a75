#include "host/commands/output.h"

#include <nlohmann/json.hpp>

#include "host/model/caveats.h"

namespace machosim {

std::unique_ptr<OutputFile> open_output(const Options& options,
                                        const std::vector<std::string>& extensions) {
  options.needs("overwrite", "output");
  const auto path = options.text("output");
  if (!path) return nullptr;
  return std::make_unique<OutputFile>(*path, options.flag("overwrite"), extensions);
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

void warn_of_caveats(const Scene& scene, const Options& options, const Monitor& monitor) {
  for (const std::string& caveat : caveats(scene, options)) monitor.warn(caveat);
}

}  // namespace machosim
