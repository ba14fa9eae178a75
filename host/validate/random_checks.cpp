#include <algorithm>
#include <array>

#include "host/setup/random_setup.h"
#include "host/validate/checks.h"
#include "kernels/cpu/cpu_backend.h"

namespace machosim::validate {
namespace {

using Block = kernel::Block<std::uint32_t>;

double mismatch(const Block& a, const Block& b) {
  return a.x == b.x && a.y == b.y && a.z == b.z && a.w == b.w ? 0 : 1;
}

/// Philox4x32-10's published test vectors, which the tests also obtain from cuRAND itself.
Finding known_answers() {
  double wrong = mismatch(kernel::philox<std::uint32_t>({0, 0, 0, 0}, 0),
                          {0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8}) +
                 mismatch(kernel::philox<std::uint32_t>(
                              {0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344}, 0x299F31D0A4093822),
                          {0xD16CFE09, 0x94FDCCEB, 0x5001E420, 0x24126EA1});
  const kernel::Stream stream{0x0123456789ABCDEF, 0xFEDCBA9876543210};
  for (const kernel::BatchKernels* set : kernel::instruction_sets()) {
    for (std::uint64_t index = (5ULL << 32U) - 300; index < (5ULL << 32U) + 300; ++index) {
      wrong += mismatch(set->philox(stream, {index, 1}),
                        kernel::random_block(stream, kernel::Purpose::kTally, index));
    }
  }
  return {wrong, 0};
}

/// The first two coordinates of 2^12 points put one in each box of any shape with that volume, and
/// the others one in each interval.
Finding sobol_strata() {
  constexpr unsigned kBits = 12;
  const auto table = make_sobol_table({1, 2});
  double wrong = 0;
  for (unsigned split = 0; split <= kBits; ++split) {
    std::vector<std::array<int, 3>> hits(1U << kBits);
    for (std::uint32_t i = 0; i < hits.size(); ++i) {
      const Block point = kernel::sobol_point(*table, split, (split << 24U) + i);
      const auto top = [](std::uint64_t word, unsigned bits) { return word >> (32 - bits); };
      ++hits[top(point.x, split) << (kBits - split) | top(point.y, kBits - split)][0];
      ++hits[top(point.z, kBits)][1];
      ++hits[top(point.w, kBits)][2];
    }
    wrong += static_cast<double>(std::count_if(hits.begin(), hits.end(), [](auto box) {
      return box != std::array{1, 1, 1};
    }));
  }
  return {wrong, 0};
}

}  // namespace

std::vector<HostCheck> random_checks() {
  return {{"Philox gives cuRAND's known answers", known_answers},
          {"scrambled Sobol points fill their strata", sobol_strata}};
}

}  // namespace machosim::validate
