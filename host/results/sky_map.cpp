#include "host/results/sky_map.h"

#include <cmath>
#include <nlohmann/json.hpp>

namespace machosim {

void write_sky_map(OutputFile& file, const Scene& scene, std::vector<MapColumn> columns,
                   const Json& document) {
  constexpr double kUnseen = -1.6375e30;
  const std::vector<Sightline>& lines = scene.sightlines;
  if (scene.any(&Survey::has_log)) {
    MapColumn visits{{"visits", "", "Visits toward the centre of the pixel"}, {}};
    MapColumn stars{{"stars", "", "Stars that are watched in the pixel"}, {}};
    for (const Sightline& line : lines) {
      visits.values.push_back(static_cast<double>(line.survey.visits()));
      stars.values.push_back(line.survey.stars.value_or(NAN));
    }
    columns.insert(columns.end(), {visits, stars});
  }

  const Healpix grid = lines[0].pixel.value_or(SkyPixel()).grid;
  Json metadata = start_document("map");
  metadata.update({{"pixtype", "HEALPIX"},
                   {"ordering", "RING"},
                   {"coordsys", "G"},
                   {"nside", grid.nside},
                   {"firstpix", 0},
                   {"lastpix", grid.pixels() - 1},
                   {"indxschm", "IMPLICIT"},
                   {"object", "FULLSKY"},
                   {"bad_data", kUnseen}});
  for (const char* const key : {"inputs", "seed", "check", "notes"}) {
    if (document.contains(key)) metadata[key] = document[key];
  }
  for (const char* const key : {"targets", "nside"}) metadata["inputs"].erase(key);
  std::vector<Column> headings;
  headings.reserve(columns.size());
  for (const MapColumn& own : columns) headings.push_back(own.column);
  const auto writer = make_table_writer(file, headings, metadata);

  std::vector<double> row(columns.size());
  std::size_t line = 0;  // they are in the pixels' order
  for (std::int64_t pixel = 0; pixel < grid.pixels(); ++pixel) {
    const bool has_line =
        line < lines.size() && lines[line].pixel.value_or(SkyPixel()).index == pixel;
    for (std::size_t i = 0; i < row.size(); ++i)
      row[i] = has_line && !std::isnan(columns[i].values[line]) ? columns[i].values[line] : kUnseen;
    line += has_line ? 1 : 0;
    writer->write(std::array<Cell, 1>{Reals(row)});
  }
  writer->commit();
}

}  // namespace machosim
