// Sources that are disks: their radii, and their limb darkening.
#pragma once

#include <memory>
#include <vector>

#include "host/model/curve.h"
#include "host/model/options.h"

namespace machosim {

inline constexpr Allowed kSourceRadii{0, 1e4, "solar radii"};

/// Radii are in solar radii. They are either listed, or have a distribution.
struct SourceDisks {
  std::vector<double> stars;  ///< rising, and all equally likely; one radius is a list of one
  Curve distribution;         ///< with unit integral
  double limb_darkening = 0;

  [[nodiscard]] double smallest() const {
    return stars.empty() ? distribution.x.front() : stars.front();
  }
  [[nodiscard]] double largest() const {
    return stars.empty() ? distribution.x.back() : stars.back();
  }
};

/// Null for points. `threshold` is checked too, since disks allow less of it.
std::shared_ptr<const SourceDisks> read_source_disks(const Options& options, double threshold);

}  // namespace machosim
