#include "host/model/healpix.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/model/units.h"

namespace machosim {

namespace {

/// Rings count from 1 at the north pole to 4 nside - 1.
struct PixelRing {
  std::int64_t first, size;  ///< its pixels
  double z;                  ///< the sine of its latitude
  double shift;              ///< its first centre's longitude, in pixels
};

PixelRing ring_of(std::int64_t nside, std::int64_t ring) {
  const auto side = static_cast<double>(nside);
  const std::int64_t from_pole = std::min(ring, 4 * nside - ring);
  if (from_pole >= nside) {
    return {2 * nside * (nside - 1) + 4 * nside * (ring - nside), 4 * nside,
            static_cast<double>(2 * nside - ring) * 2 / (3 * side),
            (ring - nside) % 2 == 0 ? 0.5 : 0};
  }
  const double z = 1 - std::pow(static_cast<double>(from_pole) / side, 2) / 3;
  if (ring < nside) return {2 * ring * (ring - 1), 4 * ring, z, 0.5};
  return {12 * nside * nside - 2 * from_pole * (from_pole + 1), 4 * from_pole, -z, 0.5};
}

std::int64_t whole_part(double value) { return static_cast<std::int64_t>(std::floor(value)); }

}  // namespace

double Healpix::pixel_area() const {
  return 4 * units::kPi / std::pow(units::kRadiansPerDegree, 2) / static_cast<double>(pixels());
}

SkyPoint Healpix::centre_of(std::int64_t pixel) const {
  std::int64_t ring = 1;
  for (std::int64_t last = 4 * nside - 1; ring < last;) {
    const std::int64_t middle = (ring + last + 1) / 2;
    const bool is_past = ring_of(nside, middle).first > pixel;
    (is_past ? last : ring) = is_past ? middle - 1 : middle;
  }
  const PixelRing own = ring_of(nside, ring);
  return {
      360 * (static_cast<double>(pixel - own.first) + own.shift) / static_cast<double>(own.size),
      std::asin(own.z) / units::kRadiansPerDegree};
}

/// The pixels' edges form two families of curves, and a point is placed by its count of each.
std::int64_t Healpix::pixel_at(SkyPoint point) const {
  const auto side = static_cast<double>(nside);
  const double z = std::sin(point.latitude * units::kRadiansPerDegree);
  const double quarters = point.longitude / 90 - 4 * std::floor(point.longitude / 360);
  if (std::abs(z) <= 2.0 / 3) {
    const std::int64_t rising = whole_part(side * (0.5 + quarters - 0.75 * z));
    const std::int64_t falling = whole_part(side * (0.5 + quarters + 0.75 * z));
    const PixelRing ring = ring_of(nside, 2 * nside + rising - falling);
    return ring.first +
           (rising + falling - nside + (ring.shift == 0 ? 2 : 1) + 8 * nside) / 2 % ring.size;
  }
  const double across = quarters - std::floor(quarters);
  const double from_pole = side * std::sqrt(3 * (1 - std::abs(z)));
  const std::int64_t count =
      std::min(whole_part(across * from_pole) + whole_part((1 - across) * from_pole) + 1, nside);
  const PixelRing ring = ring_of(nside, z > 0 ? count : 4 * nside - count);
  return ring.first + whole_part(quarters * static_cast<double>(count)) % ring.size;
}

/// Within each of the twelve faces, the bits of the number take turns between its two axes.
std::int64_t Healpix::from_nested(std::int64_t nested) const {
  const std::int64_t face = nested / (nside * nside);
  std::array<std::int64_t, 2> place{};
  for (std::int64_t bits = nested % (nside * nside), step = 1; bits > 0; bits /= 4, step *= 2) {
    place[0] += step * (bits % 2);
    place[1] += step * (bits / 2 % 2);
  }
  const PixelRing ring = ring_of(nside, (face / 4 + 2) * nside - place[0] - place[1] - 1);
  const std::int64_t eighths = 2 * (face % 4) + (face / 4 == 1 ? 0 : 1);  // the face's longitude
  return ring.first + (eighths * ring.size / 4 + place[0] - place[1] - (ring.shift == 0 ? 0 : 1) +
                       2 * ring.size) /
                          2 % ring.size;
}

}  // namespace machosim
