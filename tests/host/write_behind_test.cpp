#include "host/io/write_behind.h"

#include <filesystem>

#include "tests/support.h"

namespace machosim {
namespace {

std::filesystem::path scratch_file() {
  return testing::TempDir() + fmt::format("machosim-write-behind-{}.csv", getpid());
}

TEST(WriteBehind, LeavesTheFileWhole) {
  OutputFile file(scratch_file(), true, {".csv"});
  WriteBehind write_behind(file);
  std::string expected;
  for (char letter = 'a'; letter <= 'l'; ++letter) {
    const std::string part(kMiB, letter);
    file.append(part);
    write_behind.note_written(part.size());
    expected += part;
  }
  write_behind.finish();
  file.commit();
  EXPECT_TRUE(read_file(file.path(), 16 * kMiB) == expected);
  std::filesystem::remove(file.path());
}

TEST(WriteBehind, ReportsAFlushThatFailed) {
  const OutputFile file(scratch_file(), true, {".csv"});  // with no draft to flush
  WriteBehind write_behind(file);
  write_behind.note_written(16 * kMiB);
  EXPECT_THAT([&] { write_behind.finish(); }, fails_with<RunError>("cannot write"));
}

}  // namespace
}  // namespace machosim
