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
  int capability;            ///< such as 80
  int multiprocessors;
  std::string slot;  ///< its UUID, which is the same in every process
};

struct DeviceList {
  std::vector<Device> devices;
  std::string reason;  ///< why there is none, or why some were left out

  void leave_out(int index, const std::string& why) {
    reason += (reason.empty() ? "GPU " : "; GPU ") + std::to_string(index) + ": " + why;
  }
};

/// The GPUs that are new enough for this build. It opens none of them.
DeviceList find_devices();
Device describe_device(int index);

/// Makes this process's context on a GPU. One that is taken, or that cannot load this build's
/// kernels, is a DeviceError.
void open_device(int index);

/// How work is laid out on the device. No result depends on it.
struct LaunchShape {
  unsigned threads = 256;  ///< per block, at most 256
  unsigned blocks = 0;     ///< the most in one launch; 0 to suit the device
};

/// Each back end has a stream of its own, so that several on one device overlap.
std::unique_ptr<Backend> make_cuda_backend(int device, LaunchShape shape = {});

}  // namespace machosim::kernel
