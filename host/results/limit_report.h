// The result of `limits`: as JSON, as a table, and in the format of the PBHbounds collection.
#pragma once

#include "host/inference/limits/limits.h"
#include "host/inference/responses/mass_caveats.h"
#include "host/io/output_file.h"
#include "host/results/inference_document.h"
#include "host/results/sky_map.h"

namespace machosim {

struct LimitReport {
  const ChosenAnalysis& chosen;
  const LimitRequest& request;
  const Limits& limits;
  std::vector<MassCaveat> caveats;
  std::optional<Band> ensemble{};
  std::size_t halos = 0;  ///< in the ensemble

  [[nodiscard]] std::vector<std::string> notes() const;
  [[nodiscard]] Json document(const Options& options) const;
  /// The first are at the mass with the most events.
  [[nodiscard]] std::vector<MapColumn> map_columns() const;
  /// The table's metadata comes from the document.
  void write(OutputFile& file, const Json& document) const;

 private:
  /// What the model leaves out at that mass. Empty if nothing, or if there is no limit.
  [[nodiscard]] std::string_view caveat_at(std::size_t mass) const;
  void write_bounds(OutputFile& file, const Json& document) const;
};

}  // namespace machosim
