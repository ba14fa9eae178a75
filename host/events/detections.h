// The events that an observing log detects, as a sum over populations and lines of sight.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/model/model.h"

namespace machosim {

/// The share of some judged events that was detected, and its standard error. One event is added
/// to the variance, so that neither none nor all can seem certain.
std::pair<double, double> detected_share(std::uint64_t detected, std::uint64_t judged);

struct Detections {
  std::uint64_t count = 0;  ///< of the judged events
  double events = 0, variance = 0;
  double at_edge = 0, too_light = 0;  ///< the parts of `events` that kernel::Count names

  Detections() = default;
  /// `counts` are from `Backend::observe`, and `whole` is the events that there would be if all
  /// were detected.
  Detections(std::span<const std::uint64_t> counts, std::uint64_t judged, double whole);

  Detections& operator+=(const Detections& other);

  [[nodiscard]] double error() const { return std::sqrt(variance); }
  /// It then rests on about ten events or fewer.
  [[nodiscard]] bool is_mostly_noise() const { return error() > events / 3; }
  [[nodiscard]] bool rests_on_light_lenses() const { return too_light > events / 100; }
  /// Were the chance of detection even in u_0, a tenth would lie at the edge.
  [[nodiscard]] bool crowds_threshold() const { return at_edge > 0.02 * events && count >= 50; }
};

std::string threshold_note(const Model& model);

/// On the threshold and on light lenses.
std::vector<std::string> detection_notes(const Model& model, const Detections& detections);

}  // namespace machosim
