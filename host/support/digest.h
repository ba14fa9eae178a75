// A short name for some bytes, which is the same in every release.
#pragma once

#include <cstdint>
#include <string_view>

namespace machosim {

/// FNV-1a. It tells accidents apart, and is no guard against design.
inline std::uint64_t digest_of(std::string_view bytes) {
  std::uint64_t digest = 0xCBF29CE484222325;
  for (const unsigned char byte : bytes) digest = (digest ^ byte) * 0x100000001B3;
  return digest;
}

}  // namespace machosim
