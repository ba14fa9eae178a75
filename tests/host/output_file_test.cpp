#include "host/io/output_file.h"

#include "tests/support.h"

namespace machosim {
namespace {

std::vector<std::string> names_in(const ScratchFolder& folder) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder / ""))
    names.push_back(entry.path().filename());
  return names;
}

TEST(OutputFile, IsWholeThoughFlushedAsItGrows) {
  const ScratchFolder folder;
  OutputFile file(folder / "x.csv", false, {".csv"});
  std::string expected;
  for (char letter = 'a'; letter <= 'l'; ++letter) {
    const std::string part(kMiB, letter);
    file.append(part);
    expected += part;
  }
  file.rewrite(5, "new");
  file.commit();
  EXPECT_TRUE(read_file(file.path(), 16 * kMiB) == expected.replace(5, 3, "new"));
  EXPECT_THAT(names_in(folder), testing::ElementsAre("x.csv"));
}

TEST(OutputFile, SparesAFileThatAppearedMeanwhile) {
  const ScratchFolder folder;
  {
    OutputFile file(folder / "x.csv", false, {".csv"});
    file.append("ours");
    std::ofstream(file.path()) << "theirs";
    EXPECT_THAT([&] { file.commit(); }, fails_with<RunError>("File exists"));
  }
  EXPECT_EQ(read_file(folder / "x.csv", kMiB), "theirs");
  EXPECT_THAT(names_in(folder), testing::ElementsAre("x.csv"));
}

TEST(OutputFile, ALinkKeepsPointingAtIt) {
  const ScratchFolder folder;
  std::filesystem::create_symlink("real.csv", folder / "link.csv");
  OutputFile file(folder / "link.csv", false, {".csv"});
  file.append("ours");
  file.commit();
  EXPECT_TRUE(std::filesystem::is_symlink(folder / "link.csv"));
  EXPECT_EQ(read_file(folder / "real.csv", kMiB), "ours");
}

}  // namespace
}  // namespace machosim
