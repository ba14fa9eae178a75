// `bench`: a few standard jobs on every device, timed, and held to the CPU's bits.
#include <nlohmann/json.hpp>

#include "host/commands/commands.h"
#include "host/inputs/hardware.h"
#include "host/support/stopwatch.h"
#include "host/validate/standard_jobs.h"
#include "kernels/cpu/cpu_backend.h"

namespace machosim {

namespace {

/// The samples grow until one call takes a fair part of a second.
double samples_per_second(const validate::StandardJob& job, kernel::Backend& backend,
                          const Monitor& monitor) {
  constexpr double kEnoughSeconds = 0.2;
  for (std::uint64_t samples = job.few;;) {
    monitor.stop_if_interrupted();
    const Stopwatch watch;
    job.run(backend, samples);
    const double seconds = watch.seconds();
    if (seconds > kEnoughSeconds) return static_cast<double>(samples) / seconds;
    samples *= seconds < kEnoughSeconds / 16 ? 8 : 2;
  }
}

}  // namespace

Json bench_command(const Options& options, const Monitor& monitor) {
  const kernel::BatchKernels& fastest = *kernel::instruction_sets().front();
  Backends backends{kernel::make_cpu_backend(fastest, 1)};
  if (const int threads = read_threads(options, monitor); threads > 1)
    backends.push_back(kernel::make_cpu_backend(fastest, threads));
  const kernel::DeviceList found = open_usable(kernel::find_devices());
  for (const kernel::Device& device : found.devices)
    backends.push_back(kernel::make_cuda_backend(device.index));
  const auto portable = kernel::make_cpu_backend(*kernel::instruction_sets().back(), 1);

  Json document = start_document("bench");
  document.update({{"sampler_version", kernel::kSamplerVersion}, {"check", "passed"}});
  for (const auto& backend : backends) document["backends"].push_back(backend->info().description);
  if (!found.reason.empty()) document["why_no_gpu"] = found.reason;
  const std::vector<validate::StandardJob> jobs = validate::standard_jobs();
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const validate::StandardJob& job = jobs[i];
    const std::uint64_t expected = job.run(*portable, job.few);
    Json row{{"name", job.name}, {"unit", job.unit}};
    for (const auto& backend : backends) {
      // With no fused multiply-add, the bits are known to differ.
      const bool should_agree = fastest.fused || !backend->info().devices.empty();
      const bool agrees = job.run(*backend, job.few) == expected;
      if (should_agree && !agrees) document["check"] = "failed";
      row["same_bits"].push_back(should_agree ? Json(agrees) : Json());
      row["per_second"].push_back(samples_per_second(job, *backend, monitor));
    }
    document["jobs"].push_back(row);
    monitor.progress(static_cast<double>(i + 1) / static_cast<double>(jobs.size()));
  }
  return document;
}

}  // namespace machosim
