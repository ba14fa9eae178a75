#include "host/api/machosim.h"

#include <nlohmann/json.hpp>

#include "host/commands/commands.h"
#include "host/support/text.h"

namespace machosim {
inline namespace v1 {
namespace {

Json document_of(const std::string& command, const Settings& settings) {
  Options options;
  for (const auto& [name, value] : settings) options.set(replace_all(name, "_", "-"), value);
  Json notes = Json::array();
  Monitor monitor;
  monitor.warn = [&notes](const std::string& note) { notes.push_back(note); };
  Json document = execute(command, resolve_options(command, options, monitor), monitor);
  if (document.contains("output_error"))
    throw RunError("{}", document["output_error"].get<std::string>());
  document["notes"] = notes;
  return document;
}

Measurement measurement(const Json& estimate) {
  return {estimate["value"], estimate["error"], estimate["analytic"]};
}

}  // namespace

std::vector<Rates> run(const Settings& settings) {
  const Json document = document_of("run", settings);
  std::vector<Rates> all;
  for (const Json& result : document["results"]) {
    all.push_back({result["target"]["name"], measurement(result["optical_depth"]),
                   measurement(result["rate"]), measurement(result["mean_that"]),
                   result["check"] == "passed"});
  }
  return all;
}

std::string call(const std::string& command, const Settings& settings) {
  return to_text(document_of(command, settings));
}

}  // namespace v1
}  // namespace machosim
