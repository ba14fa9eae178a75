#include "tests/emulation/emulator.h"

#include <pthread.h>

#include <cstring>
#include <fstream>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <utility>
#include <vector>

// NOLINTBEGIN(readability-identifier-naming): the runtime's own names.
struct CUstream_st {
  int device;
  /// Copies to the host happen only at the next wait, so a forgotten wait shows.
  std::vector<std::function<void()>> pending;
};
// NOLINTEND(readability-identifier-naming)

namespace machosim::emulation {
namespace {

struct Allocation {
  int device;
  std::vector<char> bytes;
};

struct Machine {
  Machine() {
    if (const char* const count = std::getenv("MACHOSIM_EMULATED_DEVICES"))
      devices = std::stoi(count);
    if (const char* const setting = std::getenv("MACHOSIM_EMULATED_FAULT")) {
      const std::string text = setting;
      const std::map<std::string, Fault> names{{"memory", Fault::kNoMemory},
                                               {"launch", Fault::kBadLaunch},
                                               {"lost", Fault::kLostDevice},
                                               {"wrong", Fault::kWrongSums}};
      fault = names.at(text.substr(0, text.find(':')));
      grace = std::stoi(text.substr(text.find(':') + 1));
    }
  }
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  ~Machine() {
    if (const char* const name = std::getenv("MACHOSIM_EMULATED_TRAFFIC")) write_traffic(name);
    const char* const path = std::getenv("MACHOSIM_EMULATED_LOG");
    if (path == nullptr || blocks_on_wait.empty()) return;
    std::ofstream log(path, std::ios::app);
    for (const auto& [device, blocks] : blocks_on_wait)
      log << device << ':' << launches[device] << ' ';
    log << '\n';
  }

  void write_traffic(const char* name) const {
    std::ofstream file(name);
    file << R"({"bytes_up": )" << traffic.bytes_up << R"(, "bytes_down": )" << traffic.bytes_down
         << R"(, "launches": [)";
    for (const LaunchCount& own : traffic.launches) {
      file << (&own == traffic.launches.data() ? "\n" : ",\n") << R"({"kernel": ")" << own.kernel
           << R"(", "threads": )" << own.threads << R"(, "warp_steps": )" << own.warp_steps
           << R"(, "active_lanes": )" << own.active_lanes << '}';
    }
    file << "]}\n";
  }

  Traffic traffic;
  std::recursive_mutex mutex;
  int devices = 1;
  Fault fault = Fault::kNone;
  int grace = 0;
  bool lost = false;
  std::map<const char*, Allocation, std::greater<>> allocations;
  std::map<int, int> launches;
  std::map<int, bool> blocks_on_wait;  ///< for each device that has a context
  std::map<int, Quirk> quirks;
  int driver = CUDART_VERSION;
  int spinning_waits = 0;

  [[nodiscard]] bool has(int device, Quirk quirk) const {
    return quirks.contains(device) && quirks.at(device) == quirk;
  }
};

Machine& machine() {
  static Machine instance;
  return instance;
}

struct Warp {
  pthread_barrier_t barrier;
  /// Exchanges take turns with these, so that one barrier each is enough.
  std::array<std::array<std::uint32_t, 32>, 2> values;
};

struct Steps {
  const char* kernel = "";
  std::uint64_t taken = 0, active = 0;
};

thread_local Steps* own_steps = nullptr;
thread_local Warp* own_warp = nullptr;
thread_local unsigned own_exchanges = 0;
thread_local int current_device = 0;
thread_local ThreadPosition own_position;
thread_local pthread_barrier_t* own_barrier = nullptr;

/// `steps` has each thread's, block by block.
LaunchCount count_of(const std::vector<Steps>& steps, unsigned block_size) {
  LaunchCount count{"", steps.size()};
  std::uint64_t busiest = 0;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (i % block_size % 32 == 0) count.warp_steps += std::exchange(busiest, 0);
    if (steps[i].taken > 0) count.kernel = steps[i].kernel;
    busiest = std::max(busiest, steps[i].taken);
    count.active_lanes += steps[i].active;
  }
  count.warp_steps += busiest;
  return count;
}

/// Runs `call` under the machine's lock, unless the device is lost or the stream is another's. As
/// in the real runtime, any such call makes a context on the thread's current device.
template <class Call>
cudaError_t guarded(cudaStream_t stream, Call call) {
  const std::lock_guard lock(machine().mutex);
  if (machine().has(current_device, Quirk::kTaken)) return cudaErrorDevicesUnavailable;
  machine().blocks_on_wait.emplace(current_device, false);
  if (machine().lost) return cudaErrorLaunchFailure;
  if (stream != nullptr && stream->device != current_device) return cudaErrorInvalidResourceHandle;
  return call();
}

}  // namespace

void reset(int devices, Fault fault, int grace) {
  const std::lock_guard lock(machine().mutex);
  machine().devices = devices;
  machine().fault = fault;
  machine().grace = grace;
  machine().lost = false;
  machine().launches.clear();
  machine().traffic = {};
  machine().blocks_on_wait.clear();
  machine().quirks.clear();
  machine().driver = CUDART_VERSION;
  machine().spinning_waits = 0;
  current_device = 0;
}

void give_quirk(int device, Quirk quirk) { machine().quirks[device] = quirk; }
void install_driver(int version) { machine().driver = version; }
int spinning_waits() { return machine().spinning_waits; }

std::set<int> contexts() {
  std::set<int> devices;
  for (const auto& [device, blocks] : machine().blocks_on_wait) devices.insert(device);
  return devices;
}

cudaError_t load_kernels() {
  return guarded(nullptr, [] {
    return machine().has(current_device, Quirk::kNewerPtx) ? cudaErrorUnsupportedPtxVersion
                                                           : cudaSuccess;
  });
}

std::size_t live_allocations() { return machine().allocations.size(); }
int launches(int device) { return machine().launches[device]; }

bool strikes(Fault fault) {
  const std::lock_guard lock(machine().mutex);
  return machine().fault == fault && machine().grace-- <= 0;
}

bool is_on_device(const void* start, std::size_t bytes) {
  const std::lock_guard lock(machine().mutex);
  const auto* const first = static_cast<const char*>(start);
  const auto found = machine().allocations.lower_bound(first);
  return found != machine().allocations.end() && found->second.device == current_device &&
         first + bytes <= found->first + found->second.bytes.size();
}

double Traffic::lane_share(std::string_view kernel) const {
  double active = 0;
  double paid = 0;
  for (const LaunchCount& own : launches) {
    if (own.kernel != kernel) continue;
    active += static_cast<double>(own.active_lanes);
    paid += 32 * static_cast<double>(own.warp_steps);
  }
  return active / paid;
}

Traffic traffic() {
  const std::lock_guard lock(machine().mutex);
  return machine().traffic;
}

void count_step(const char* kernel, bool is_active) {
  *own_steps = {kernel, own_steps->taken + 1, own_steps->active + (is_active ? 1 : 0)};
}

const ThreadPosition& position() { return own_position; }

// ThreadSanitizer sees a missing barrier through pthread's, but not through std::barrier.
void synchronise_block() { pthread_barrier_wait(own_barrier); }

std::array<std::uint32_t, 32> exchange_in_warp(std::uint32_t value) {
  auto& values = own_warp->values.at(own_exchanges++ % 2);
  values.at(own_position.thread.x % values.size()) = value;
  pthread_barrier_wait(&own_warp->barrier);
  return values;
}

cudaError_t run_grid(const cudaLaunchConfig_t& config, const std::function<void()>& kernel) {
  // The lock is held throughout: shared memory is a static array, so one grid runs at a time.
  return guarded(config.stream, [&] {
    const dim3 grid = config.gridDim;
    const unsigned size = config.blockDim.x;
    if (size == 0 || size > 1024 || grid.x == 0 || grid.y == 0)
      return cudaErrorInvalidConfiguration;
    if (strikes(Fault::kBadLaunch)) return cudaErrorLaunchOutOfResources;
    machine().lost = strikes(Fault::kLostDevice);
    if (machine().lost) return cudaSuccess;
    ++machine().launches[current_device];

    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, nullptr, size);
    std::vector<Warp> warps(size / 32 + 1);
    for (Warp& warp : warps) pthread_barrier_init(&warp.barrier, nullptr, 32);
    std::vector<Steps> steps(std::size_t{size} * grid.x * grid.y);
    std::vector<std::thread> threads;
    for (unsigned thread = 0; thread < size; ++thread) {
      threads.emplace_back([&, thread] {
        own_barrier = &barrier;
        own_warp = &warps[thread / 32];
        for (unsigned block = 0; block < grid.x * grid.y; ++block) {
          own_position = {dim3(thread, 0), dim3(block % grid.x, block / grid.x), config.blockDim,
                          grid};
          own_steps = &steps[std::size_t{block} * size + thread];
          kernel();
          synchronise_block();
        }
      });
    }
    for (std::thread& thread : threads) thread.join();
    machine().traffic.launches.push_back(count_of(steps, size));
    pthread_barrier_destroy(&barrier);
    for (Warp& warp : warps) pthread_barrier_destroy(&warp.barrier);
    return cudaSuccess;
  });
}

}  // namespace machosim::emulation

using machosim::emulation::current_device;
using machosim::emulation::Fault;
using machosim::emulation::guarded;
using machosim::emulation::is_on_device;
using machosim::emulation::machine;
using machosim::emulation::Quirk;
using machosim::emulation::strikes;

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
cudaError_t cudaGetLastError() { return cudaSuccess; }

const char* cudaGetErrorString(cudaError_t error) {
  const std::map<cudaError_t, const char*> texts{
      {cudaErrorMemoryAllocation, "out of memory"},
      {cudaErrorLaunchOutOfResources, "too many resources requested for launch"},
      {cudaErrorLaunchFailure, "unspecified launch failure"},
      {cudaErrorDevicesUnavailable, "CUDA-capable device(s) is/are busy or unavailable"},
      {cudaErrorUnsupportedPtxVersion,
       "the provided PTX was compiled with an unsupported toolchain"},
      {cudaErrorInvalidDevice, "invalid device ordinal"}};
  return texts.contains(error) ? texts.at(error) : "invalid argument";
}

cudaError_t cudaDriverGetVersion(int* version) {
  *version = machine().driver;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  if (machine().driver / 1000 < CUDART_VERSION / 1000) return cudaErrorInsufficientDriver;
  *count = machine().devices;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  if (device < 0 || device >= machine().devices) return cudaErrorInvalidDevice;
  current_device = device;
  return guarded(nullptr, [] { return cudaSuccess; });
}

cudaError_t cudaSetDeviceFlags(unsigned flags) {
  return guarded(nullptr, [flags] {
    machine().blocks_on_wait[current_device] = flags == cudaDeviceScheduleBlockingSync;
    return cudaSuccess;
  });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  *properties = {};
  std::string("Emulated GPU").copy(properties->name, sizeof properties->name - 1);
  properties->major = machine().has(device, Quirk::kTooOld) ? 7 : 8;
  properties->multiProcessorCount = 1;
  properties->uuid.bytes[0] = static_cast<char>(device);
  return cudaSuccess;
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  return guarded(nullptr, [stream] {
    *stream = new CUstream_st{current_device, {}};
    return cudaSuccess;
  });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  delete stream;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  const auto pending = std::move(stream->pending);
  stream->pending.clear();
  return guarded(stream, [&] {
    if (!machine().blocks_on_wait[current_device]) ++machine().spinning_waits;
    for (const auto& copy : pending) copy();
    return cudaSuccess;
  });
}

cudaError_t cudaMalloc(void** memory, size_t size) {
  return guarded(nullptr, [&] {
    if (strikes(Fault::kNoMemory)) return cudaErrorMemoryAllocation;
    std::vector<char> bytes(size, 0x5A);  // fresh device memory is not zero
    *memory = bytes.data();
    machine().allocations[static_cast<char*>(*memory)] = {current_device, std::move(bytes)};
    return cudaSuccess;
  });
}

cudaError_t cudaFree(void* memory) {
  const std::lock_guard lock(machine().mutex);
  static_cast<void>(guarded(nullptr, [] { return cudaSuccess; }));  // even for a null pointer
  const bool known =
      memory == nullptr || machine().allocations.erase(static_cast<char*>(memory)) == 1;
  return known ? cudaSuccess : cudaErrorInvalidValue;
}

cudaError_t cudaMemsetAsync(void* memory, int value, size_t size, cudaStream_t stream) {
  return guarded(stream, [&] {
    if (!is_on_device(memory, size)) return cudaErrorInvalidValue;
    std::memset(memory, value, size);
    return cudaSuccess;
  });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t size, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  if (machine().fault == Fault::kLostDevice && kind == cudaMemcpyDeviceToHost &&
      guarded(stream, [] { return cudaSuccess; }) != cudaSuccess) {
    return cudaSuccess;  // an asynchronous copy need not notice
  }
  return guarded(stream, [&] {
    const bool upward = kind == cudaMemcpyHostToDevice;
    if (!is_on_device(upward ? to : from, size) || is_on_device(upward ? from : to))
      return cudaErrorInvalidValue;
    (upward ? machine().traffic.bytes_up : machine().traffic.bytes_down) += size;
    if (upward) {
      std::memcpy(to, from, size);
      return cudaSuccess;
    }
    stream->pending.emplace_back([=] {
      std::memcpy(to, from, size);
      if (strikes(Fault::kWrongSums)) *static_cast<std::uint64_t*>(to) /= 2;
    });
    return cudaSuccess;
  });
}
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
