#pragma once

#include <memory>

#include "host/io/json.h"
#include "host/model/options.h"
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
Hardware choose_hardware(const Options& options, bool every_gpu = false);

int read_threads(const Options& options);

/// One back end that uses all of the hardware.
std::unique_ptr<kernel::Backend> make_backend(const Hardware& hardware);

Json describe(const kernel::BackendInfo& info, const Hardware& hardware);

}  // namespace machosim
