// A lens's mass, drawn from ψ(m) m^(-1/2) / η. That is the distribution of mass among events, so
// neither Γ's weight nor τ's depends on the draw, and a mass function's far tail cannot bias them.
#pragma once

#include "kernels/math/elementary.h"

namespace machosim::kernel {

enum class MassKind : std::uint8_t { kSingle, kLognormal, kPowerLaw, kTable };

struct Masses {
  MassKind kind;
  /// log2 m per unit of the standard variate: the normal, the exponential, or the table's cell.
  float width;
  float truncation;      ///< power law: the share of the exponential that lies within the limits
  float cells;           ///< table: a power of two
  const float* aliases;  ///< table: for each cell, Walker's threshold and then its alias
};

/// A position in [0, cells), by Walker's alias method. What the choice leaves of u is uniform
/// again.
template <class Real>
MACHOSIM_INLINE Real draw_cell(const Masses& masses, Real u) {
  const Real position = u * masses.cells;
  const auto cell = floor_word(position);
  const Real rest = position - to_real(cell);
  const Real threshold = gather(masses.aliases, cell + cell);
  const Real alias = gather(masses.aliases + 1, cell + cell);
  const auto stays = rest < threshold;
  return select(stays, to_real(cell), alias) +
         select(stays, rest, rest - threshold) / select(stays, threshold, 1.0F - threshold);
}

/// log2 of the mass, in a unit that the host chooses.
template <class Real>
MACHOSIM_INLINE Real draw_log_mass(const Masses& masses, Real u) {
  switch (masses.kind) {
    case MassKind::kLognormal:
      return normal_quantile(u) * masses.width;
    case MassKind::kPowerLaw:
      return log2p1(u * -masses.truncation) * masses.width;
    case MassKind::kTable:
      return draw_cell(masses, u) * masses.width;
    case MassKind::kSingle:
      break;
  }
  return 0.0F;
}

}  // namespace machosim::kernel
