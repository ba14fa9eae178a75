#pragma once

#include "kernels/math/scalar.h"

namespace machosim::kernel {

/// Four random words: one Philox block or one Sobol point.
template <class Word>
struct Block {
  Word x, y, z, w;
};

/// How close a uniform comes to 0 and to 1.
inline constexpr float kUniformMargin = 0x1p-24F;

/// The midpoint of one of 2^23 equal cells of (0, 1). Both u and 1 - u are exact, and never 0.
template <class Word>
MACHOSIM_INLINE auto uniform(Word bits) {
  return from_bits((bits >> 9U) | 0x3F800000U) - (1.0F - kUniformMargin);
}

}  // namespace machosim::kernel
