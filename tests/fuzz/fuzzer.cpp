#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/targets.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const target = std::getenv("MACHOSIM_FUZZ_TARGET");
  machosim::offer(target, {reinterpret_cast<const char*>(data), size});
  return 0;
}
