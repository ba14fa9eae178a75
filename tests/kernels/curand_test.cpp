#define QUALIFIERS static inline
#include <curand_kernel.h>

#include "tests/support.h"

namespace machosim {
namespace {

TEST(Philox, EveryInstructionSetGivesCurandsBits) {
  for (const std::uint64_t seed : {0ULL, 7ULL, 0xFFFFFFFFFFFFFFFFULL}) {
    for (const std::uint64_t index : {0ULL, 1ULL, 255ULL, (1ULL << 32U) + 17, 999999999999999ULL}) {
      const kernel::Stream stream{seed, seed * 31 + index};
      curandStatePhilox4_32_10_t state;
      curand_init(seed, subsequence(stream, kernel::Purpose::kTally), 4 * index, &state);
      const uint4 expected = curand4(&state);
      for (const kernel::BatchKernels* set : kernel::instruction_sets()) {
        EXPECT_THAT(set->philox(stream, {index, 1}),
                    testing::FieldsAre(expected.x, expected.y, expected.z, expected.w))
            << set->name;
      }
    }
  }
}

}  // namespace
}  // namespace machosim
