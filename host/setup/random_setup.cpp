#include "host/setup/random_setup.h"

#include <bit>
#include <boost/random/sobol.hpp>
#include <cmath>

namespace machosim {
namespace {

using kernel::kSobolDimensions;

kernel::SobolTable unscrambled_table() {
  kernel::SobolTable table{};
  boost::random::sobol_engine<std::uint32_t, 32> engine(kSobolDimensions);
  for (unsigned bit = 0; bit < 32; ++bit) {
    // Boost counts in Gray code and skips the origin, so this point is the direction number itself.
    engine.seed(static_cast<std::uint32_t>((std::uint64_t{2} << bit) - 2));
    for (unsigned dimension = 0; dimension < kSobolDimensions; ++dimension) {
      const std::uint32_t direction = kernel::reverse_bits(engine());
      for (unsigned byte = 0; byte < 256; ++byte) {
        if ((byte >> bit % 8 & 1U) != 0) table.digits[bit / 8][dimension][byte] ^= direction;
      }
    }
  }
  return table;
}

}  // namespace

kernel::Stream stream_of(const Sightline& line, std::uint64_t seed) {
  // Philox serves as the hash. Rounding keeps the last bit of a conversion from changing the
  // stream.
  std::uint64_t hash = line.repeat;
  for (const double coordinate : {line.direction.glon, line.direction.glat, line.distance}) {
    const auto rounded = static_cast<std::uint64_t>(std::llround(coordinate * 1e9));
    const auto block = kernel::random_block({hash, 0}, kernel::Purpose::kTally, rounded);
    hash = std::uint64_t{block.y} << 32U | block.x;
  }
  return {seed, hash};
}

kernel::Stream stream_of(kernel::Stream line, std::string_view population) {
  for (const unsigned char letter : population) {
    const auto block = kernel::random_block({line.sightline, 1}, kernel::Purpose::kTally, letter);
    line.sightline = std::uint64_t{block.y} << 32U | block.x;
  }
  return line;
}

std::unique_ptr<kernel::SobolTable> make_sobol_table(const kernel::Stream& stream) {
  static const kernel::SobolTable unscrambled = unscrambled_table();
  auto table = std::make_unique<kernel::SobolTable>(unscrambled);
  for (unsigned scrambling = 0; scrambling < kernel::kScramblings; ++scrambling) {
    for (unsigned dimension = 0; dimension < kSobolDimensions; ++dimension) {
      const auto block = kernel::random_block(stream, kernel::Purpose::kScramble,
                                              scrambling * kSobolDimensions + dimension);
      table->addend[scrambling][dimension] = block.x;
      table->odd_factor[scrambling][dimension] = block.y | 1U;
    }
  }
  return table;
}

}  // namespace machosim
