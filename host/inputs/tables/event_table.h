// A survey's events, from the user's table.
#pragma once

#include "host/inference/fits/likelihood.h"
#include "host/options/options.h"

namespace machosim {

/// The detected events of the table that the option "events" names.
std::vector<ObservedEvent> read_events(const Options& options, const Scene& scene);

}  // namespace machosim
