// A HEALPix map in a FITS file, as healpy writes it: whole or partial, in rings or nested.
#pragma once

#include <string>
#include <vector>

#include "host/model/healpix.h"

namespace machosim {

inline constexpr std::int64_t kFinestMap = 2048;

struct HealpixMap {
  Healpix grid;
  std::vector<float> values{};  ///< in ring order; NaN where there is none
  std::string frame{};          ///< COORDSYS, in lower case
  std::string column{}, unit{};
  std::vector<std::string> other_columns{};
};

/// Of the first column of values.
HealpixMap read_healpix_map(const std::string& name, std::string bytes);

}  // namespace machosim
