// Runs the CUDA back end's own source on the CPU. The real CUDA headers declare the runtime, and
// emulator.cpp defines it. This shows that the logic is right, not a device's arithmetic or speed.
#pragma once

#include <cuda_runtime.h>

#include <array>
#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <vector>

namespace machosim::emulation {

enum class Fault : std::uint8_t {
  kNone,
  kNoMemory,     ///< allocations fail
  kBadLaunch,    ///< launches fail
  kLostDevice,   ///< a kernel dies, which the next wait reports; every later call fails
  kThrustError,  ///< a Thrust step throws
  kWrongSums,    ///< the device silently computes wrong tallies
};

/// The fault strikes after `grace` calls of its kind have succeeded. A program reads these from
/// MACHOSIM_EMULATED_DEVICES and MACHOSIM_EMULATED_FAULT (such as "lost:3"), and at exit appends
/// each opened device's number of launches to the file MACHOSIM_EMULATED_LOG.
void reset(int devices = 1, Fault fault = Fault::kNone, int grace = 0);

enum class Quirk : std::uint8_t {
  kTaken,     ///< in exclusive mode, by another process
  kTooOld,    ///< a V100
  kNewerPtx,  ///< its driver cannot compile this toolkit's PTX
};
void give_quirk(int device, Quirk quirk);

/// The CUDA version that the driver serves, such as 12040, or 0 for no driver.
void install_driver(int version);

/// The devices on which the process has a context, and the waits that would have spun.
[[nodiscard]] std::set<int> contexts();
[[nodiscard]] int spinning_waits();

[[nodiscard]] cudaError_t load_kernels();

[[nodiscard]] std::size_t live_allocations();
[[nodiscard]] int launches(int device);
[[nodiscard]] bool strikes(Fault fault);

/// Whether the bytes lie in one allocation of the current device.
[[nodiscard]] bool is_on_device(const void* start, std::size_t bytes = 1);

/// What a launch did. A warp takes as many steps as its busiest lane, and so pays for 32 times
/// that.
struct LaunchCount {
  std::string kernel;
  std::uint64_t threads = 0, warp_steps = 0, active_lanes = 0;
};
struct Traffic {
  std::vector<LaunchCount> launches;
  std::uint64_t bytes_up = 0, bytes_down = 0;

  /// The share of that kernel's lanes that had work.
  [[nodiscard]] double lane_share(std::string_view kernel) const;
};
/// Since `reset`. A program writes it at exit, as JSON, to the file MACHOSIM_EMULATED_TRAFFIC.
[[nodiscard]] Traffic traffic();
void count_step(const char* kernel, bool is_active);

struct ThreadPosition {
  dim3 thread, block, block_size, grid_size;
};
const ThreadPosition& position();

void synchronise_block();

/// Waits for the whole of the thread's warp, and returns what each of its lanes gave.
std::array<std::uint32_t, 32> exchange_in_warp(std::uint32_t value);

/// One OS thread for each thread of a block. The blocks run in turn.
cudaError_t run_grid(const cudaLaunchConfig_t& config, const std::function<void()>& kernel);

}  // namespace machosim::emulation
