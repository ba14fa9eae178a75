// What batch.cpp needs of lanes.h, for a processor with no vector instructions that we know.
#pragma once

#include <cstddef>
#include <cstdint>

namespace machosim::kernel::portable {

using Word = std::uint32_t;
inline constexpr std::size_t kLanes = 1;

inline Word load(const std::uint32_t* from) { return *from; }
inline void store(Word x, std::uint32_t* to) { *to = x; }
inline Word spread(Word x) { return x; }
inline Word pack(Word x) { return x; }

}  // namespace machosim::kernel::portable
