#include "host/campaign/workers.h"

#include <sched.h>

#include <algorithm>
#include <set>

#include "host/simulation/hardware.h"
#include "host/support/text.h"
#include "kernels/cuda/cuda_backend.h"

namespace machosim {
namespace {

constexpr std::size_t kFewestStreams = 3;
constexpr std::size_t kMostStreams = 32;

std::string visible_cores() {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  sched_getaffinity(0, sizeof cores, &cores);
  return {reinterpret_cast<const char*>(&cores), sizeof cores};
}

/// A scheduler may show each rank different GPUs under the same numbers.
std::string visible_gpus(const Options& options) {
  std::string slots;
  if (lower_case(options.text("backend").value_or("")) == "cpu") return slots;
  for (const kernel::Device& device : kernel::find_devices().devices) slots += device.slot + " ";
  return slots;
}

}  // namespace

Backends hire_workers(const Options& options, Cluster& cluster) {
  // Before anything that can throw, since these wait for every rank.
  const Place among_cores = cluster.place_among_sharers(visible_cores());
  const Place among_gpus =
      cluster.place_among_sharers(cluster.size() > 1 ? visible_gpus(options) : "");

  const Hardware hardware = choose_hardware(options, {}, true);
  auto threads = static_cast<std::size_t>(hardware.threads);
  if (!options.has("threads")) threads = std::max<std::size_t>(threads / among_cores.count, 1);

  Backends backends;
  if (hardware.devices.empty()) {
    while (backends.size() < threads)
      backends.push_back(kernel::make_cpu_backend(*hardware.instruction_set, 1));
    return backends;
  }
  std::vector<int> own;
  for (std::size_t i = among_gpus.index % hardware.devices.size(); i < hardware.devices.size();
       i += among_gpus.count) {
    own.push_back(hardware.devices[i]);
  }
  const std::size_t streams = std::clamp(threads / own.size(), kFewestStreams, kMostStreams);
  for (std::size_t i = 0; i < streams * own.size(); ++i)
    backends.push_back(kernel::make_cuda_backend(own[i % own.size()]));
  return backends;
}

std::size_t parallel_units(const Backends& backends) {
  std::set<int> devices;
  for (const auto& backend : backends) {
    for (const int device : backend->info().devices) devices.insert(device);
  }
  return devices.empty() ? backends.size() : devices.size();
}

std::string describe_workers(const Backends& backends) {
  const kernel::BackendInfo first = backends[0]->info();
  if (first.devices.empty()) {
    return fmt::format("CPU, {}, {} thread{}", first.instruction_set, backends.size(),
                       backends.size() == 1 ? "" : "s");
  }
  std::vector<std::string> devices;
  for (const auto& backend : backends) {
    const std::string description = backend->info().description;
    if (std::find(devices.begin(), devices.end(), description) == devices.end())
      devices.push_back(description);
  }
  return join(devices, "; ");
}

}  // namespace machosim
