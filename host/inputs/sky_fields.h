// --fields healpix:NSIDE: a line of sight for each pixel of the sky, with its stars.
#pragma once

#include "host/inputs/tables/field_table.h"
#include "host/options/options.h"

namespace machosim {

bool asks_for_sky(const Options& options);

/// Those with stars, and with visits if there is a log.
std::shared_ptr<const std::vector<Sightline>> read_sky_fields(const Options& options,
                                                              std::optional<double> distance,
                                                              FieldColumns columns);

}  // namespace machosim
