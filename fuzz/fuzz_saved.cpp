#include <cstdint>

#include "saved_target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  maybelog::fuzz::read_saved({reinterpret_cast<const char*>(data), size});
  return 0;
}
