// Lines of sight from a table.
#pragma once

#include "host/model/sightline.h"

namespace machosim {

/// `distance` serves a table that has no column for it. Spread sources need neither. Velocities are
/// left to the caller.
std::vector<Sightline> read_fields(InputFiles& files, const std::string& name,
                                   std::optional<double> distance = std::nullopt,
                                   LineDefaults defaults = {});

}  // namespace machosim
