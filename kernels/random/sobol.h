// Four-dimensional Sobol points under independent nested (Owen) scramblings.
#pragma once

#include "kernels/random/uniform.h"

namespace machosim::kernel {

inline constexpr std::uint32_t kScramblings = 32;
inline constexpr std::uint32_t kSobolDimensions = 4;
inline constexpr std::uint64_t kSobolLength = std::uint64_t{kScramblings} << 32U;

// NOLINTBEGIN(modernize-avoid-c-arrays): std::array's members are host functions.
struct SobolTable {
  /// The XOR of the direction numbers that each byte of an index selects, with the bits reversed.
  std::uint32_t digits[4][kSobolDimensions][256];
  std::uint32_t addend[kScramblings][kSobolDimensions];
  std::uint32_t odd_factor[kScramblings][kSobolDimensions];
};
// NOLINTEND(modernize-avoid-c-arrays)

/// The part of a coordinate that 256 neighbouring indices share.
MACHOSIM_INLINE std::uint32_t shared_digits(const SobolTable& table, std::uint32_t dimension,
                                            std::uint32_t index) {
  return table.digits[1][dimension][index >> 8U & 255U] ^
         table.digits[2][dimension][index >> 16U & 255U] ^ table.digits[3][dimension][index >> 24U];
}

template <class Word>
MACHOSIM_INLINE Word reverse_bits(Word x) {
#if defined(__CUDA_ARCH__)
  return __brev(x);
#else
  x = (x >> 1U & 0x55555555U) | (x & 0x55555555U) << 1U;
  x = (x >> 2U & 0x33333333U) | (x & 0x33333333U) << 2U;
  x = (x >> 4U & 0x0F0F0F0FU) | (x & 0x0F0F0F0FU) << 4U;
  x = (x >> 8U & 0x00FF00FFU) | (x & 0x00FF00FFU) << 8U;
  return x >> 16U | x << 16U;
#endif
}

/// Scrambles bit-reversed digits into a coordinate. In Laine and Karras's kind of hash each bit
/// depends on the lower ones alone, which is a nested scrambling. The constants are Vegdahl's.
template <class Word>
MACHOSIM_INLINE Word scramble(const SobolTable& table, std::uint32_t scrambling,
                              std::uint32_t dimension, Word x) {
  x = x ^ x * 0x3D20ADEAU;
  x = (x + table.addend[scrambling][dimension]) * table.odd_factor[scrambling][dimension];
  x = x ^ x * 0x05526C56U;
  return reverse_bits(x ^ x * 0x53A22864U);
}

MACHOSIM_INLINE std::uint32_t sobol_coordinate(const SobolTable& table, std::uint32_t scrambling,
                                               std::uint32_t dimension, std::uint32_t index) {
  return scramble(
      table, scrambling, dimension,
      table.digits[0][dimension][index & 255U] ^ shared_digits(table, dimension, index));
}

MACHOSIM_INLINE Block<std::uint32_t> sobol_point(const SobolTable& table, std::uint32_t scrambling,
                                                 std::uint32_t index) {
  return {
      sobol_coordinate(table, scrambling, 0, index), sobol_coordinate(table, scrambling, 1, index),
      sobol_coordinate(table, scrambling, 2, index), sobol_coordinate(table, scrambling, 3, index)};
}

}  // namespace machosim::kernel
