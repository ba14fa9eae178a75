// What batch.cpp needs of lanes.h and spread_word.h, for a processor with no vector instructions
// that we know.
#pragma once

#include <cstddef>
#include <cstdint>

namespace machosim::kernel::portable {

using Word = std::uint32_t;
inline constexpr std::size_t kSpreadLanes = 1;
inline constexpr std::size_t kLanes = 1;

inline Word load(const std::uint32_t* from) { return *from; }
inline void store(Word x, std::uint32_t* to) { *to = x; }
inline Word count_from(Word first) { return first; }

}  // namespace machosim::kernel::portable
