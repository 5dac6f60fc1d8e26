#include <cstdint>

#include "program_target.hpp"
#include "read/text/text_file.hpp"

// Stands in for the real one, so that no `consult` can make the fuzzer open a file.
std::string maybelog::read::read_text_file(const std::string& path, Notes& /*notes*/) {
  throw InputError({path}, "the fuzzer opens no files");
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  maybelog::fuzz::read_program({reinterpret_cast<const char*>(data), size});
  return 0;
}
