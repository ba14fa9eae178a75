#pragma once

#include <memory>
#include <string>
#include <vector>

#include "kernels/backend.h"

namespace machosim::kernel {

struct Device {
  int index;
  std::string name;
  std::string architecture;  ///< such as "sm_80"
  std::string slot;          ///< its PCI address, which is the same in every process
};

/// The GPUs that this build can run on.
struct DeviceList {
  std::vector<Device> devices;
  std::string reason;  ///< why there is none, or why one was left out
};

DeviceList find_devices();

/// How work is laid out on the device. No result depends on it.
struct LaunchShape {
  unsigned threads = 256;  ///< per block, at most 256
  unsigned blocks = 0;     ///< the most in one launch; 0 to suit the device
};

/// Each back end has a stream of its own, so that several on one device overlap.
std::unique_ptr<Backend> make_cuda_backend(int device, LaunchShape shape = {});

}  // namespace machosim::kernel
