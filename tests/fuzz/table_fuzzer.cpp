#include "tests/fuzz/read_every_way.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  machosim::read_every_way({reinterpret_cast<const char*>(data), size});
  return 0;
}
