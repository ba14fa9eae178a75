// Each pixel's results, as a HEALPix FITS map of the whole sky.
#pragma once

#include "host/io/table_writer.h"
#include "host/model/model.h"

namespace machosim {

/// FITS allows 999 columns.
inline constexpr std::size_t kMostMapMasses = 900;

struct MapColumn {
  Column column;
  std::vector<double> values;  ///< for each line of sight
};

/// The lines' visits and stars follow the `columns`, if they have a log. Other pixels are UNSEEN.
void write_sky_map(OutputFile& file, const Scene& scene, std::vector<MapColumn> columns,
                   const Json& document);

}  // namespace machosim
