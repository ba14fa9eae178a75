// Finding and opening GPUs. Finding one costs it nothing; opening it makes a context, which holds
// some hundreds of MB and, in exclusive mode, the whole device.
#include <unistd.h>

#include <atomic>

#include "kernels/cuda/cuda_backend.h"
#include "kernels/cuda/runtime.h"
#include "kernels/cuda/sampling.h"

namespace machosim::kernel {
namespace {

constexpr int kToolkitMajor = CUDART_VERSION / 1000;

constexpr const char* kForkAdvice =
    "CUDA does not survive a fork: start workers with multiprocessing's 'spawn' method";

/// The process that started the driver, or 0.
std::atomic<pid_t> cuda_owner = 0;

std::string version_text(int version) {
  return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
}

/// The first series for each major version, from the toolkits' release notes.
std::string needed_driver() {
  const std::string toolkit = "CUDA " + std::to_string(kToolkitMajor);
  if (kToolkitMajor > 13) return "a driver for " + toolkit;
  return std::string("driver ") + (kToolkitMajor == 12 ? "525" : "580") + " or later, for " +
         toolkit;
}

std::string why_no_devices(cudaError_t status) {
  if (status == cudaSuccess || status == cudaErrorNoDevice) return "no CUDA device was found";
  if (status == cudaErrorInitializationError) {
    return std::string("CUDA could not start. If this process was forked, note that ") +
           kForkAdvice;
  }
  if (status != cudaErrorInsufficientDriver) return cudaGetErrorString(status);
  int driver = 0;  // stays 0 if there is none
  static_cast<void>(cudaDriverGetVersion(&driver));
  return (driver == 0
              ? "no NVIDIA driver is installed"
              : "the NVIDIA driver is too old: it serves up to CUDA " + version_text(driver)) +
         "; this build needs " + needed_driver();
}

std::string rebuild_advice(const Device& device) {
  return "rebuild with -DCMAKE_CUDA_ARCHITECTURES=" + std::to_string(device.capability) +
         (device.capability < 75 ? " and CUDA 12" : "");
}

}  // namespace

Device describe_device(int index) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, index), "read the device's properties");
  const int capability = 10 * properties.major + properties.minor;
  return {.index = index,
          .name = properties.name,
          .architecture = "sm_" + std::to_string(capability),
          .capability = capability,
          .multiprocessors = properties.multiProcessorCount,
          .slot = {properties.uuid.bytes, sizeof properties.uuid.bytes}};
}

DeviceList find_devices() {
  if (cuda_owner != 0 && cuda_owner != getpid()) {
    return {{},
            std::string("this process was forked from one that used a GPU, and ") + kForkAdvice};
  }
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess || count == 0) return {{}, why_no_devices(status)};
  cuda_owner = getpid();
  DeviceList list;
  for (int index = 0; index < count; ++index) {
    try {
      const Device device = describe_device(index);
      if (device.capability < oldest_capability()) {
        throw DeviceError("its " + device.architecture + " is older than this build's sm_" +
                          std::to_string(oldest_capability()) + "; " + rebuild_advice(device));
      }
      list.devices.push_back(device);
    } catch (const DeviceError& error) {
      list.leave_out(index, error.what());
    }
  }
  return list;
}

void open_device(int index) try {
  check(cudaSetDevice(index), "select the device");
  // By default a thread spins while it waits, and takes a core from the quadratures.
  check(cudaSetDeviceFlags(cudaDeviceScheduleBlockingSync), "ask for blocking waits");
  const cudaError_t status = probe_kernels();
  if (status == cudaSuccess) return;
  const Device device = describe_device(index);
  throw DeviceError("CUDA could not load this build's kernels for " + device.architecture + ": " +
                    cudaGetErrorString(status) +
                    (status == cudaErrorMemoryAllocation ? "" : "; " + rebuild_advice(device)));
} catch (const DeviceError&) {
  static_cast<void>(cudaGetLastError());  // or Thrust would report it for the next device
  throw;
}

}  // namespace machosim::kernel
