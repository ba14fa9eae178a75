#include "host/simulation/hardware.h"

#include <algorithm>
#include <cstdlib>
#include <nlohmann/json.hpp>

#include "host/support/errors.h"
#include "host/support/text.h"
#include "kernels/cuda/cuda_backend.h"
#include "kernels/threads/cores.h"
#include "kernels/threads/team.h"

namespace machosim {
namespace {

using kernel::Backend;

/// Shares each range evenly among several GPUs.
class DeviceGroup final : public Backend {
 public:
  explicit DeviceGroup(const std::vector<int>& devices) {
    for (const int device : devices) members_.push_back(kernel::make_cuda_backend(device));
  }

  [[nodiscard]] kernel::BackendInfo info() const override {
    kernel::BackendInfo all = members_[0]->info();
    for (std::size_t i = 1; i < members_.size(); ++i) {
      all.description += "; " + members_[i]->info().description;
      all.devices.push_back(members_[i]->info().devices[0]);
    }
    return all;
  }

  kernel::Tally tally(const kernel::Problem& problem, kernel::Range samples) override {
    kernel::Tally total(problem);
    for (const kernel::Tally& part : share(&Backend::tally, problem, samples)) total += part;
    return total;
  }

  std::vector<kernel::Event> events(const kernel::Problem& problem,
                                    kernel::Range candidates) override {
    std::vector<kernel::Event> all;
    for (const auto& kept : share(&Backend::events, problem, candidates))
      all.insert(all.end(), kept.begin(), kept.end());
    return all;
  }

 private:
  template <class Part>
  std::vector<Part> share(Part (Backend::*work)(const kernel::Problem&, kernel::Range),
                          const kernel::Problem& problem, kernel::Range range) {
    std::vector<Part> parts(members_.size());
    team_.share(parts.size(), parts.size(), [&](std::size_t i, std::size_t /*thread*/) {
      const std::uint64_t begin = range.count * i / parts.size();
      const std::uint64_t end = range.count * (i + 1) / parts.size();
      if (end > begin) parts[i] = (*members_[i].*work)(problem, {range.first + begin, end - begin});
    });
    return parts;
  }

  std::vector<std::unique_ptr<Backend>> members_;
  kernel::Team team_;
};

const kernel::BatchKernels* read_instruction_set(const Options& options) {
  const auto sets = kernel::instruction_sets();
  std::vector<std::string> names(sets.size());
  std::transform(sets.begin(), sets.end(), names.begin(),
                 [](const auto* set) { return set->name; });
  const std::string name = options.choice("instruction-set", names).value_or(names[0]);
  return *std::find_if(sets.begin(), sets.end(),
                       [&](const auto* set) { return set->name == name; });
}

/// Empty for "all".
std::vector<int> read_device_list(const std::string& list) {
  std::vector<int> devices;
  if (lower_case(list) == "all") return devices;
  for (const std::string& word : split(list, ',')) {
    const auto index = parse_count(word);
    if (!index || *index > 1023 ||
        std::count(devices.begin(), devices.end(), static_cast<int>(*index)) > 0) {
      throw InputError(
          "--device '{}' is not allowed. Use different numbers from `machosim list`, or all.",
          excerpt(list));
    }
    devices.push_back(static_cast<int>(*index));
  }
  return devices;
}

}  // namespace

std::optional<int> requested_threads(const Options& options, const Monitor& monitor) {
  constexpr Allowed kThreads{1, 1024};
  if (const auto threads = options.count("threads", kThreads)) return static_cast<int>(*threads);
  const char* const setting = std::getenv("OMP_NUM_THREADS");
  if (setting == nullptr || trim(setting).empty()) return std::nullopt;
  // A list has a count for each level of nesting, and the first is the outermost.
  const auto threads = static_cast<double>(parse_count(split(setting, ',')[0]).value_or(0));
  if (kThreads.holds(threads)) return static_cast<int>(threads);
  monitor.warn(fmt::format("OMP_NUM_THREADS='{}' is not a whole number from {}, and is not used.",
                           excerpt(setting), kThreads.text()));
  return std::nullopt;
}

int read_threads(const Options& options, const Monitor& monitor) {
  const auto threads = requested_threads(options, monitor);
  return threads ? *threads : kernel::usable_cores();
}

Hardware choose_hardware(const Options& options, const Monitor& monitor, bool every_gpu) {
  const std::string backend = options.choice("backend", {"auto", "cuda", "cpu"}).value_or("auto");
  options.exclusive({"device", "instruction-set"});
  if (backend != "auto")
    options.forbid({backend == "cpu" ? "device" : "instruction-set"}, "to --backend " + backend);
  Hardware hardware{read_device_list(options.text("device").value_or("all")),
                    read_instruction_set(options), read_threads(options, monitor), ""};
  if (backend == "cpu" || options.has("instruction-set")) return hardware;

  const kernel::DeviceList found = kernel::find_devices();
  if (found.devices.empty()) {
    if (backend == "cuda" || options.has("device")) {
      throw kernel::DeviceError(fmt::format("{} needs a GPU, but {}.",
                                            backend == "cuda" ? "--backend cuda" : "--device",
                                            found.reason));
    }
    hardware.why_no_gpu = found.reason;
    return hardware;
  }
  for (const int wanted : hardware.devices) {
    if (std::none_of(found.devices.begin(), found.devices.end(),
                     [wanted](const kernel::Device& device) { return device.index == wanted; })) {
      throw kernel::DeviceError(
          fmt::format("--device {} is not one of the {} usable GPUs. See `machosim list`.", wanted,
                      found.devices.size()));
    }
  }
  if (hardware.devices.empty()) {
    for (const kernel::Device& device : found.devices) hardware.devices.push_back(device.index);
    if (!every_gpu && !options.has("device")) hardware.devices.resize(1);
  }
  return hardware;
}

std::unique_ptr<Backend> make_backend(const Hardware& hardware) {
  if (hardware.devices.empty())
    return kernel::make_cpu_backend(*hardware.instruction_set, hardware.threads);
  if (hardware.devices.size() == 1) return kernel::make_cuda_backend(hardware.devices[0]);
  return std::make_unique<DeviceGroup>(hardware.devices);
}

Json describe(const kernel::BackendInfo& info, const Hardware& hardware) {
  Json json{{"name", info.name},
            {"instruction_set", info.instruction_set},
            {"sampler_version", kernel::kSamplerVersion},
            {"description", info.description}};
  if (info.devices.empty()) {
    json["threads"] = info.threads;
  } else {
    json["devices"] = info.devices;
  }
  if (!hardware.why_no_gpu.empty()) json["why_no_gpu"] = hardware.why_no_gpu;
  return json;
}

}  // namespace machosim
