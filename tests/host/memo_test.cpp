#include "host/support/memo.h"

#include <atomic>

#include "host/support/parallel.h"
#include "tests/support.h"

namespace machosim {
namespace {

TEST(Memo, ThreadsShareOneResultAndTheOldestIsForgotten) {
  Memo memo(2);
  std::atomic<int> made = 0;
  const auto get = [&](const std::string& key) { return memo.get(key, [&] { return ++made; }); };
  in_parallel(100, 4, {}, [&](std::size_t, const Monitor&) { EXPECT_EQ(get("a"), 1); });
  EXPECT_EQ(get("b"), 2);
  EXPECT_EQ(get("a"), 1);
  EXPECT_EQ(get("c"), 3);
  EXPECT_EQ(get("a"), 1);
  EXPECT_EQ(get("b"), 4);
}

TEST(Memo, ChangesNoModelsQuadrature) {
  const auto memo = std::make_shared<Memo>();
  for (const char* const words :
       {"--mass 2", "--halo-fraction 0.1", "--q 0.9", "--beta 0.1", "--core-radius 3", "--v0 100",
        "--solar-radius 8", "--halo nfw", "--halo nfw --scale-radius 9",
        "--halo nfw --local-density 1", "--halo standard", "--distance 40",
        "--target smc --distance 50", "--observer-velocity solar", "--source-velocity 0,100",
        "--lenses lmc-disk", "--lenses lmc-disk --set lmc-disk.yaw=9",
        "--halo nfw --sources lmc-disk",
        "--halo nfw --sources lmc-disk --set lmc-disk.dispersion=90"}) {
    Scene scene = scene_of(words);
    scene.model.memo = memo;
    EXPECT_EQ(analytic::predict(scene.model, scene.sightlines[0]).rate, predict(words).rate)
        << words;
  }
}

}  // namespace
}  // namespace machosim
