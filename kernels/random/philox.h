// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011), with cuRAND's layout of key and counter.
#pragma once

#include "kernels/random/uniform.h"

namespace machosim::kernel {

/// What a block is used for. Each use has a subsequence of its own.
enum class Purpose : std::uint8_t {
  kTally,
  kCandidate,
  kAcceptance,
  kLightCurve,
  kCount,
  kScramble,
  kSecond,     ///< a lens that needs more numbers than one block holds
  kPopulation  ///< which population each event of a catalog is from
};

/// The random numbers of one line of sight.
struct Stream {
  std::uint64_t seed;
  std::uint64_t sightline;  ///< a hash of its direction and distance
};

/// With the seed and 4 × a lens's index, this is what `curand_init` would be given.
MACHOSIM_INLINE std::uint64_t subsequence(const Stream& stream, Purpose purpose) {
  return stream.sightline << 3U | static_cast<std::uint64_t>(purpose);
}

MACHOSIM_INLINE std::uint32_t low_word(std::uint64_t value) {
  return static_cast<std::uint32_t>(value);
}
MACHOSIM_INLINE std::uint32_t high_word(std::uint64_t value) { return low_word(value >> 32U); }

template <class Word>
MACHOSIM_INLINE Block<Word> philox(Block<Word> block, std::uint64_t seed) {
  constexpr std::uint32_t kMultiplierX = 0xD2511F53U;
  constexpr std::uint32_t kMultiplierZ = 0xCD9E8D57U;
  std::uint32_t key_x = low_word(seed);
  std::uint32_t key_z = high_word(seed);
  MACHOSIM_UNROLL
  for (int round = 0; round < 10; ++round) {
    block = {multiply_high(block.z, kMultiplierZ) ^ block.y ^ key_x, block.z * kMultiplierZ,
             multiply_high(block.x, kMultiplierX) ^ block.w ^ key_z, block.x * kMultiplierX};
    key_x += 0x9E3779B9U;
    key_z += 0xBB67AE85U;
  }
  return block;
}

/// The blocks of the lenses whose 64-bit indices are (index_high, index_low).
template <class Word>
MACHOSIM_INLINE Block<Word> random_block(const Stream& stream, Purpose purpose, Word index_low,
                                         std::uint32_t index_high) {
  const std::uint64_t sequence = subsequence(stream, purpose);
  return philox<Word>({index_low, index_high, low_word(sequence), high_word(sequence)},
                      stream.seed);
}

MACHOSIM_INLINE Block<std::uint32_t> random_block(const Stream& stream, Purpose purpose,
                                                  std::uint64_t index) {
  return random_block(stream, purpose, low_word(index), high_word(index));
}

}  // namespace machosim::kernel
