// Gives each line of sight its survey: an efficiency or a log, an exposure and a threshold.
#pragma once

#include "host/model/model.h"
#include "host/options/options.h"

namespace machosim {

/// `lines` are some of `all`.
/// It returns whether `all` mix logs and efficiencies.
bool give_surveys(const Options& options, const std::vector<Sightline>& all,
                  std::vector<Sightline>& lines);

/// From --threshold or --min-magnification. Nothing if neither gives a number.
std::optional<double> read_threshold(const Options& options);

/// Refuses a survey that lacks an exposure.
void require_exposure(const Scene& scene, const Options& options);

}  // namespace machosim
