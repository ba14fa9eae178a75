// Takes the CUDA back end's place in a build without the toolkit.
#include "kernels/cuda/cuda_backend.h"

namespace machosim::kernel {

DeviceList find_devices() { return {{}, "this machosim was built without the CUDA toolkit"}; }

void open_device(int /*index*/) { throw DeviceError(find_devices().reason); }

std::unique_ptr<Backend> make_cuda_backend(int /*device*/, LaunchShape /*shape*/) {
  throw DeviceError(find_devices().reason);
}

}  // namespace machosim::kernel
