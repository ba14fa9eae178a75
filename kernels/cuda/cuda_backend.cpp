#include "kernels/cuda/cuda_backend.h"

#include <algorithm>
#include <bit>

#include "kernels/cuda/device_observer.h"
#include "kernels/cuda/sampling.h"
#include "kernels/cuda/thrust_steps.h"

namespace machosim::kernel {
namespace {

/// A launch is then a few waves of blocks: milliseconds on a GPU of any size.
constexpr unsigned kBlocksPerMultiprocessor = 24;
/// Fewer would not repay a block's set-up.
constexpr unsigned kLensesPerThread = 16;
constexpr std::size_t kMostBlockSums = (std::size_t{64} << 20U) / sizeof(std::uint64_t);

class CudaBackend final : public Backend {
 public:
  CudaBackend(int device, LaunchShape shape) : shape_(shape), device_(describe_device(device)) {
    if (shape_.blocks == 0)
      shape_.blocks = kBlocksPerMultiprocessor * static_cast<unsigned>(device_.multiprocessors);
  }
  CudaBackend(const CudaBackend&) = delete;
  CudaBackend& operator=(const CudaBackend&) = delete;
  /// Freeing memory on a thread that has no device would open device 0.
  ~CudaBackend() override { static_cast<void>(cudaSetDevice(device_.index)); }

  [[nodiscard]] BackendInfo info() const override {
    return {.name = "cuda",
            .instruction_set = device_.architecture,
            .arithmetic = "cuda",
            .description = "GPU " + std::to_string(device_.index) + ", " + device_.name + ", " +
                           device_.architecture,
            .threads = 0,
            .devices = {device_.index}};
  }

  [[nodiscard]] std::uint64_t least_piece() const override {
    return std::uint64_t{1} << 20U
                            << std::bit_width(static_cast<unsigned>(device_.multiprocessors) - 1);
  }

  Tally tally(const Problem& problem, Range samples) override {
    const Problem resident = upload(problem);
    Tally total(problem);
    Tally part(problem);
    const unsigned replicates = total.replicates;
    const auto most_blocks = static_cast<unsigned>(std::max<std::size_t>(
        std::min<std::size_t>(shape_.blocks / replicates, kMostBlockSums / total.sums.size()), 1));
    // Whole strides of the block, so that none is dealt more lenses than its sums can hold.
    const std::uint64_t per_block = kLensesPerSum / shape_.threads * shape_.threads;

    while (total.samples < samples.count) {
      part.samples = std::min(samples.count - total.samples, per_block * most_blocks * replicates);
      const Launch launch = launch_for(part.samples / replicates, most_blocks);
      std::uint64_t* const rows = rows_.reserve(launch.blocks * part.sums.size());
      launch_tally(launch, resident, {samples.first + total.samples, part.samples}, rows);
      reduce_blocks({rows, replicates, launch.blocks, sum_count(problem.model)},
                    totals_.reserve(part.sums.size()), scratch_, launch.stream);
      totals_.download(part.sums.data(), part.sums.size(), launch.stream);
      total += part;
    }
    return total;
  }

  std::vector<Event> events(const Problem& problem, Range candidates) override {
    const Problem resident = upload(problem);
    const Launch launch = launch_for(candidates.count, shape_.blocks);
    Event* const all = candidates_.reserve(candidates.count);
    launch_candidates(launch, resident, candidates, all);
    std::vector<Event> kept(compact_events(all, candidates.count, kept_.reserve(candidates.count),
                                           scratch_, launch.stream));
    kept_.download(kept.data(), kept.size(), launch.stream);
    return kept;
  }

  std::vector<Event> accepted(const Problem& problem, Range samples) override {
    const Problem resident = upload(problem);
    launch_accept(launch_for(samples.count, shape_.blocks), resident, samples,
                  kept_.reserve(samples.count));
    std::vector<Event> events(samples.count);
    kept_.download(events.data(), events.size(), stream_.get());
    return events;
  }

  std::vector<Judgement> judge(const Problem& problem, const Observation& survey,
                               std::span<const Event> events) override {
    const Problem resident = upload(problem);
    const Observation uploaded = observer_.upload(survey, stream_.get());
    std::vector<Judgement> judgements(events.size());
    const std::uint64_t most = DeviceObserver::events_per_launch(survey);
    for (std::uint64_t done = 0; done < events.size(); done += most) {
      const std::uint64_t count = std::min(most, events.size() - done);
      observer_.judge(widest_launch(), resident, uploaded,
                      kept_.upload(&events[done], count, stream_.get()), {0, count},
                      judgements_.reserve(count), nullptr);
      judgements_.download(&judgements[done], count, stream_.get());
    }
    return judgements;
  }

  std::vector<std::uint64_t> observe(const Problem& problem, const Observation& survey,
                                     Range samples) override {
    const Problem resident = upload(problem);
    const Observation uploaded = observer_.upload(survey, stream_.get());
    std::vector<std::uint64_t> counts(count_size(survey));
    rows_.upload(counts.data(), counts.size(), stream_.get());
    const std::uint64_t most = DeviceObserver::events_per_launch(survey);
    for (std::uint64_t done = 0; done < samples.count; done += most) {
      const Range own{samples.first + done, std::min(most, samples.count - done)};
      Event* const events = survey.fixed_days == 0 ? kept_.reserve(own.count) : nullptr;
      if (events != nullptr)
        launch_accept(launch_for(own.count * kLensesPerThread, shape_.blocks), resident, own,
                      events);
      observer_.judge(widest_launch(), resident, uploaded, events, own, nullptr,
                      rows_.reserve(counts.size()));
    }
    rows_.download(counts.data(), counts.size(), stream_.get());
    return counts;
  }

 private:
  /// The problem, with its tables on the device.
  Problem upload(Problem problem) {
    check(cudaSetDevice(device_.index), "select the device");  // the calling thread may be new
    LensModel& model = problem.model;
    model.masses.aliases = aliases_.upload(
        model.masses.aliases, 2 * std::size_t{floor_word(model.masses.cells)}, stream_.get());
    model.efficiency =
        efficiency_.upload(model.efficiency, floor_word(model.survey.last) + 1, stream_.get());
    for (const auto& [table, buffer] :
         {std::pair{&model.lenses, &lens_cells_}, {&model.sources, &source_cells_}}) {
      table->cells = buffer->upload(table->cells, (floor_word(table->count) + 1) << kLog2CellFloats,
                                    stream_.get());
    }
    for (const auto& [table, buffer] :
         {std::pair{&model.finite.radii, &radius_cells_}, {&model.finite.masses, &mass_cells_}}) {
      table->cells =
          buffer->upload(table->cells, 4 * std::size_t{floor_word(table->count)}, stream_.get());
    }
    model.finite.thresholds = thresholds_.upload(model.finite.thresholds,
                                                 std::size_t{4} * kThresholdCells, stream_.get());
    model.strata.boxes =
        boxes_.upload(model.strata.boxes, kBoxFloats << model.strata.log2_boxes, stream_.get());
    problem.sobol = sobol_.upload(problem.sobol, 1, stream_.get());
    return problem;
  }

  [[nodiscard]] Launch launch_for(std::uint64_t lenses, unsigned most_blocks) const {
    const std::uint64_t wanted = lenses / (std::uint64_t{shape_.threads} * kLensesPerThread) + 1;
    return {static_cast<unsigned>(std::min<std::uint64_t>(wanted, most_blocks)), shape_.threads,
            stream_.get()};
  }

  [[nodiscard]] Launch widest_launch() const {
    return {shape_.blocks, shape_.threads, stream_.get()};
  }

  DeviceStream stream_;
  LaunchShape shape_;
  Device device_;
  DeviceBuffer<float> aliases_, efficiency_, lens_cells_, source_cells_;
  DeviceBuffer<float> radius_cells_, mass_cells_, thresholds_, boxes_;
  DeviceBuffer<SobolTable> sobol_;
  DeviceBuffer<std::uint64_t> rows_;
  DeviceBuffer<WideSum> totals_;
  DeviceBuffer<Event> candidates_, kept_;
  DeviceBuffer<Judgement> judgements_;
  DeviceObserver observer_;
  Scratch scratch_;
};

}  // namespace

std::unique_ptr<Backend> make_cuda_backend(int device, LaunchShape shape) {
  open_device(device);
  return std::make_unique<CudaBackend>(device, shape);
}

}  // namespace machosim::kernel
