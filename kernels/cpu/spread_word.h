// Vectors of words, in the form that Philox's rounds want.
#pragma once

#include "kernels/cpu/lanes.h"

namespace machosim::kernel::MACHOSIM_ISA {

/// Fewer vectors than this wait on the multiplier, and more spill from the registers.
inline constexpr std::size_t kSpreadVectors = 4;
inline constexpr std::size_t kSpreadLanes = kSpreadVectors / 2 * kWidth;

/// Philox needs both halves of a product. Each word sits in the low half of a 64-bit lane, where
/// MulEven reads it; the high half is ignored. That saves shuffling in every round. A vector of
/// even-numbered words is followed by one of the odd-numbered.
struct SpreadWord {
  hn::Vec<WordTag> v[kSpreadVectors];  // NOLINT(modernize-avoid-c-arrays)

  SpreadWord() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): scalars broadcast implicitly.
  MACHOSIM_INLINE SpreadWord(std::uint32_t value) {
    MACHOSIM_UNROLL
    for (auto& vector : v) vector = hn::Set(WordTag(), value);
  }
};

/// The kSpreadLanes words from `first` upward.
MACHOSIM_INLINE SpreadWord count_from(std::uint32_t first) {
  MACHOSIM_EACH(SpreadWord,
                hn::Add(hn::Iota(WordTag(), static_cast<std::uint32_t>(i / 2 * kWidth + i % 2)),
                        hn::Set(WordTag(), first)));
}

MACHOSIM_INLINE SpreadWord load_spread(const std::uint32_t* from) {
  const auto whole = [from](std::size_t i) { return hn::LoadU(WordTag(), from + i / 2 * kWidth); };
  MACHOSIM_EACH(SpreadWord, i % 2 == 0 ? whole(i) : hn::Shuffle2301(whole(i)));
}

MACHOSIM_INLINE void store(SpreadWord x, std::uint32_t* to) {
  MACHOSIM_UNROLL
  for (std::size_t i = 0; i < kSpreadVectors; i += 2) {
    hn::StoreU(hn::OddEven(hn::Shuffle2301(x.v[i + 1]), x.v[i]), WordTag(), to + i / 2 * kWidth);
  }
}

MACHOSIM_INLINE SpreadWord operator^(SpreadWord a, SpreadWord b) {
  MACHOSIM_EACH(SpreadWord, hn::Xor(a.v[i], b.v[i]));
}

MACHOSIM_INLINE SpreadWord operator*(SpreadWord a, SpreadWord b) {
  MACHOSIM_EACH(SpreadWord, hn::BitCast(WordTag(), hn::MulEven(a.v[i], b.v[i])));
}

MACHOSIM_INLINE SpreadWord multiply_high(SpreadWord a, SpreadWord b) {
  const SpreadWord product = a * b;
  MACHOSIM_EACH(SpreadWord, hn::Shuffle2301(product.v[i]));
}

}  // namespace machosim::kernel::MACHOSIM_ISA
