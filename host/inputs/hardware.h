// Chooses the GPUs, threads and instruction set, and makes a back end of them.
#pragma once

#include <memory>

#include "host/options/options.h"
#include "host/simulation/loop/worker_pool.h"
#include "host/support/monitor.h"
#include "kernels/cpu/cpu_backend.h"
#include "kernels/cuda/cuda_backend.h"

namespace machosim {

/// Where the user's work is to run.
struct Hardware {
  std::vector<int> devices;  ///< empty for the CPU
  const kernel::BatchKernels* instruction_set = nullptr;
  int threads = 1;
  std::string why_no_gpu;  ///< set if `auto` looked for one in vain
};

/// A process's place among those that share something.
struct Place {
  std::size_t index = 0, count = 1;
};

/// Opens the GPUs that it chooses, and no others. Without --device that is the first one which is
/// free; given a `share`, it is that share of them all. A GPU that is asked for and cannot be had
/// is a DeviceError.
Hardware choose_hardware(const Options& options, const Monitor& monitor = {},
                         std::optional<Place> share = std::nullopt);

/// Opens the listed GPUs in turn until it has `most`, and leaves out those that refuse.
kernel::DeviceList open_usable(const kernel::DeviceList& found, std::size_t most = SIZE_MAX);

/// --threads, or else OMP_NUM_THREADS.
std::optional<int> requested_threads(const Options& options, const Monitor& monitor = {});

/// Those requested, or else one for each usable core.
int read_threads(const Options& options, const Monitor& monitor);

/// For the sampling loop: one for each thread, or several for each GPU, so that one job's kernels
/// run beside another's set-up and checks.
Backends make_workers(const Hardware& hardware);
/// Of them all together.
kernel::BackendInfo info_of(const Backends& backends);

/// For a catalog: one back end that uses all of the hardware.
std::unique_ptr<kernel::Backend> make_backend(const Hardware& hardware);

}  // namespace machosim
