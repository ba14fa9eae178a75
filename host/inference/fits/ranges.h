// How far each free number may go, and a scale on which its steps are of even effect.
//
// The ranges are found by asking the model, so they cannot fall out of step with its checks.
#pragma once

#include "host/inference/parameters.h"

namespace machosim {

/// asinh(value/softening): a logarithm for a size or a speed, and nearly linear for an angle.
struct Scale {
  double softening;
  double step;  ///< on the scale: one that changes the rates by a tenth or so

  [[nodiscard]] double of(double value) const { return std::asinh(value / softening); }
  [[nodiscard]] double value_at(double place) const { return softening * std::sinh(place); }
};

class Ranges {
 public:
  /// A number that cannot move at all is an InputError.
  explicit Ranges(const Parameters& parameters);

  [[nodiscard]] const Scale& scale(std::size_t i) const { return scales_[i]; }
  /// With every other number free to make room.
  [[nodiscard]] Allowed widest(std::size_t i) const { return widest_[i]; }
  /// With the others at `values`. The two differ only for q and β, which bound each other.
  [[nodiscard]] Allowed given(std::size_t i, std::span<const double> values) const;

 private:
  std::optional<std::size_t> beta_, q_;
  std::vector<Allowed> widest_;
  std::vector<Scale> scales_;
};

}  // namespace machosim
