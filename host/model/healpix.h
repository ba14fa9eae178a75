// HEALPix's pixels of equal area (Górski et al. 2005), in any frame.
//
// Its own library is under the GPL, and only these few formulas are needed. Tests hold them to
// healpy.
#pragma once

#include <cstdint>

namespace machosim {

/// A longitude and a latitude, in degrees.
struct SkyPoint {
  double longitude, latitude;
};

/// Pixels are numbered in rings, from the north pole down.
struct Healpix {
  std::int64_t nside;

  [[nodiscard]] std::int64_t pixels() const { return 12 * nside * nside; }
  /// Of one pixel, in square degrees.
  [[nodiscard]] double pixel_area() const;
  [[nodiscard]] SkyPoint centre_of(std::int64_t pixel) const;
  [[nodiscard]] std::int64_t pixel_at(SkyPoint point) const;
  /// From the other numbering, which needs an `nside` that is a power of two.
  [[nodiscard]] std::int64_t from_nested(std::int64_t nested) const;
};

/// The pixel that a line of sight stands for, in Galactic coordinates.
struct SkyPixel {
  Healpix grid;
  std::int64_t index;
};

}  // namespace machosim
