// Replays the fuzz targets' seeds, and every input with which they once found a fault.
#include <filesystem>
#include <fstream>
#include <sstream>

#include <gtest/gtest.h>

#include "../../fuzz/data_target.hpp"
#include "../../fuzz/program_target.hpp"
#include "../../fuzz/saved_target.hpp"

namespace maybelog::fuzz {
namespace {

void replay(const std::string& folder, void (*target)(std::string_view)) {
  std::size_t count = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(MAYBELOG_SOURCE_DIR "/fuzz/inputs/" + folder)) {
    std::ostringstream input;
    input << std::ifstream(entry.path(), std::ios::binary).rdbuf();
    EXPECT_NO_THROW(target(input.str())) << entry.path();
    ++count;
  }
  EXPECT_GT(count, 0);
}

TEST(Fuzz, Data) {
  replay("data", read_data);
}

TEST(Fuzz, SavedDatabases) {
  replay("saved", read_saved);
}

TEST(Fuzz, Programs) {
  replay("program", read_program);
}

}  // namespace
}  // namespace maybelog::fuzz
