// The one place where a population's keys are checked and become its numbers.
#pragma once

#include "host/model/populations/definition.h"
#include "host/model/populations/population.h"

namespace machosim {

/// Those of "lenses" or "sources". A bad key is an InputError that names its file and line.
Populations read_populations(const Options& options, const std::string& option,
                             double solar_radius);

}  // namespace machosim
