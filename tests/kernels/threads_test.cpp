#include <atomic>
#include <filesystem>
#include <latch>

#include "kernels/threads/cores.h"
#include "kernels/threads/team.h"
#include "tests/support.h"

namespace machosim {
namespace {

TEST(Team, DoesEachItemOnceOnAsManyThreadsAsAsked) {
  kernel::Team team;
  for (const std::size_t threads : {3, 1, 5, 2}) {
    std::vector<int> visits(1000);
    std::latch all_present(static_cast<std::ptrdiff_t>(threads));
    team.share(visits.size(), threads, [&](std::size_t item, std::size_t thread) {
      EXPECT_LT(thread, threads);
      if (item < threads) all_present.arrive_and_wait();
      ++visits[item];
    });
    EXPECT_THAT(visits, testing::Each(1));
  }
}

TEST(Team, PassesOnAnExceptionAndCanBeUsedAgain) {
  kernel::Team team;
  for (const std::size_t culprit : {0, 1}) {
    std::latch both(2);
    const auto work = [&](std::size_t /*item*/, std::size_t thread) {
      both.arrive_and_wait();
      if (thread == culprit) throw RunError("broken");
    };
    EXPECT_THAT([&] { team.share(2, 2, work); }, fails_with<RunError>("broken"));
  }
  std::atomic<int> done = 0;
  team.start(3, [&](std::size_t /*helper*/) { ++done; });
  team.wait();
  EXPECT_EQ(done, 3);
  EXPECT_FALSE(team.is_busy());
}

/// The quota of a process in a made-up system with these files.
std::optional<double> quota_among(const std::map<std::string, std::string>& files) {
  const ScratchFolder root;
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }
  return kernel::cpu_quota(root / "");
}

TEST(Cores, TheTightestQuotaOfAnyParentGroupCounts) {
  const std::string version_2 = "30 23 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n";
  EXPECT_EQ(quota_among({{"proc/self/mountinfo", version_2},
                         {"proc/self/cgroup", "0::/job/step/task\n"},
                         {"cg/job/cpu.max", "250000 100000\n"},
                         {"cg/job/step/cpu.max", "400000 100000\n"},
                         {"cg/job/step/task/cpu.max", "max 100000\n"},
                         {"cg/other/cpu.max", "1000 100000\n"}}),
            2.5);
  EXPECT_EQ(quota_among({{"proc/self/mountinfo", version_2},
                         {"proc/self/cgroup", "0::/\n"},
                         {"cg/cpu.max", "max 100000\n"}}),
            std::nullopt);
}

TEST(Cores, AContainerSeesItsOwnVersion1GroupAsTheTop) {
  EXPECT_EQ(quota_among({{"proc/self/mountinfo",
                          "31 23 0:27 /docker/1a /set rw - cgroup cgroup rw,cpuset\n"
                          "32 23 0:28 /docker/1a /cpu rw - cgroup cgroup rw,cpu,cpuacct\n"},
                         {"proc/self/cgroup", "4:cpuset:/\n3:cpu,cpuacct:/docker/1a/inner\n"},
                         {"cpu/cpu.cfs_quota_us", "-1\n"},
                         {"cpu/cpu.cfs_period_us", "100000\n"},
                         {"cpu/inner/cpu.cfs_quota_us", "50000\n"},
                         {"cpu/inner/cpu.cfs_period_us", "100000\n"}}),
            0.5);
}

}  // namespace
}  // namespace machosim
