// Prints a digest of a tally from each instruction set, for comparison across processors. It needs
// none of the host's libraries, so it can be cross-compiled.
#include <array>
#include <cstdio>
#include <vector>

#include "kernels/cpu/cpu_backend.h"

int main() try {
  using namespace machosim::kernel;
  const std::array efficiency{0.0F, 0.25F, 1.0F, 0.0F};
  const LensModel model{.path = {1, 0, 0, 0, 3, 0.5F, 0.5F, 7, 0.0625F},
                        .halo = {0.25F, 8, 0.5F, 1, 0.25F, 0, 0.75F, 0.125F, 0.25F, 0.5F, 1, 2},
                        .kinematics = {0.25F, 0.75F, 0.25F, 0.125F, 0.0625F, 0, true},
                        .masses = {MassKind::kLognormal, 1, 0, 0, nullptr},
                        .duration_scale = 1,
                        .rate_scale = 1e5F,
                        .depth_scale = 1e5F,
                        .event_scale = 0.01F,
                        .histogram = {4, 10, 41},
                        .survey = {0.5F, 1, 3},
                        .efficiency = efficiency.data()};
  // Two cells and the empty one serve both as lenses and as sources.
  const std::array<float, 48> cells{
      0, 0, 1, 1, 0.5F,  0.25F, 0.5F, 0,  0.25F, 1,    0.25F, 0.5F, 1, 0, 0, 0,  //
      1, 0, 2, 2, -0.5F, 0.75F, 0,    -1, 0.5F,  0.5F, 0,     1,    2, 0, 0, 0,  //
      3, 0, 0, 0, 0,     0,     0,    0,  0,     1,    0,     1,    2, 0, 0, 0};
  LensModel tabled = model;
  tabled.lenses = tabled.sources = {cells.data(), 2};
  // Every box is the whole of each table.
  LensModel disks = tabled;
  const std::vector<float> thresholds(std::size_t{4} * kThresholdCells, 0.25F);
  const std::array<float, 8> axis{0, 1, 0.5F, 0.5F, 1, 1, 1, -0.5F};
  std::vector<float> boxes(kBoxFloats << 12U);
  for (std::size_t span = 1; span < boxes.size(); span += 2) boxes[span] = 2;
  disks.strata = {boxes.data(), 0.0625F, 12, false};
  disks.finite = {thresholds.data(), {axis.data(), 2}, {axis.data(), 2}, true};
  disks.time_scale = 1e5F;
  for (const BatchKernels* set : instruction_sets()) {
    if (!set->fused) continue;
    const auto backend = make_cpu_backend(*set, 2);
    std::uint64_t digest = 0;
    for (const LensModel& each : {model, tabled, disks}) {
      digest += backend->events({each, {1, 2}, nullptr}, {0, 100000}).size();
      for (const WideSum sum : backend->tally({each, {1, 2}, nullptr}, {0, 100000}).sums)
        digest = digest * 1000003 + static_cast<std::uint64_t>(sum);
    }
    std::printf("%016llx %s\n", static_cast<unsigned long long>(digest), set->name);
  }
  return 0;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
