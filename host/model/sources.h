// Sources that are spread along the line, following one or more populations.
#pragma once

#include "host/model/populations/population.h"
#include "host/model/sightline.h"

namespace machosim {

struct Sources {
  Populations populations;
  double nearest, farthest;  ///< kpc
  double slope;

  /// What a population's density is multiplied by, for the sources per unit distance.
  [[nodiscard]] double weight(double distance) const;
};

/// Null for sources at one distance.
std::shared_ptr<const Sources> read_sources(const Options& options, double solar_radius);

/// Roughly. A line with no sources on it is an InputError.
double mean_source_distance(const Sources& sources, double solar_radius, const Sightline& line);

}  // namespace machosim
