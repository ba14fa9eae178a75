// A survey's events, from the user's table.
#pragma once

#include "host/model/model.h"

namespace machosim {

struct ObservedEvent {
  std::size_t field;  ///< among the scene's lines of sight
  double that;
  double efficiency;  ///< above 0
};

/// The detected events of the table that the option "events" names.
std::vector<ObservedEvent> read_events(const Options& options, const Scene& scene);

}  // namespace machosim
