#include <cstdint>

#include "data_target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  maybelog::fuzz::read_data({reinterpret_cast<const char*>(data), size});
  return 0;
}
