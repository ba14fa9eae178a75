#pragma once

#include <memory>

#include "host/io/json.h"
#include "host/model/options.h"
#include "host/support/monitor.h"
#include "kernels/cpu/cpu_backend.h"

namespace machosim {

/// Where the user's work is to run.
struct Hardware {
  std::vector<int> devices;  ///< empty for the CPU
  const kernel::BatchKernels* instruction_set = nullptr;
  int threads = 1;
  std::string why_no_gpu;  ///< set if `auto` looked for one in vain
};

/// Without --device, takes the first GPU, or all of them if `every_gpu` is set.
/// A GPU that is asked for and absent is a DeviceError.
Hardware choose_hardware(const Options& options, const Monitor& monitor = {},
                         bool every_gpu = false);

/// --threads, or else OMP_NUM_THREADS.
std::optional<int> requested_threads(const Options& options, const Monitor& monitor = {});

/// Those requested, or else one for each usable core.
int read_threads(const Options& options, const Monitor& monitor);

/// One back end that uses all of the hardware.
std::unique_ptr<kernel::Backend> make_backend(const Hardware& hardware);

Json describe(const kernel::BackendInfo& info, const Hardware& hardware);

}  // namespace machosim
