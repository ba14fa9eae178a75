#include "kernels/cpu/cpu_backend.h"

#include <omp.h>

#include <algorithm>

namespace machosim::kernel {
namespace {

constexpr std::uint64_t kCandidatesPerChunk = 1U << 13U;

std::uint64_t chunk_count(std::uint64_t count, std::uint64_t size) {
  return (count + size - 1) / size;
}

Range chunk_of(Range range, std::uint64_t chunk, std::uint64_t size) {
  const std::uint64_t skipped = std::min(chunk * size, range.count);
  return {range.first + skipped, std::min(size, range.count - skipped)};
}

class CpuBackend final : public Backend {
 public:
  CpuBackend(const BatchKernels& kernels, int threads) : kernels_(kernels), threads_(threads) {}

  [[nodiscard]] BackendInfo info() const override {
    return {.name = "cpu",
            .instruction_set = kernels_.name,
            .arithmetic = kernels_.fused ? "cpu with FMA" : "cpu without FMA",
            .description = std::string("CPU, ") + kernels_.name + ", " + std::to_string(threads_) +
                           (threads_ == 1 ? " thread" : " threads"),
            .threads = threads_,
            .devices = {}};
  }

  Tally tally(const Problem& problem, Range samples) override {
    Tally total(problem);
    total.samples = samples.count;
    const std::uint32_t replicates = total.replicates;
    const std::size_t row_size = total.row_size();
    const std::uint64_t chunks = chunk_count(chunk_count(samples.count, replicates), kLensesPerSum);
#pragma omp parallel num_threads(threads_) if (chunks * replicates > 1)
    {
      std::vector<std::uint64_t> sums(row_size);
      std::vector<WideSum> row(row_size);
      for (std::uint32_t replicate = 0; replicate < replicates; ++replicate) {
        const Range points = points_of(samples, replicate, replicates);
        std::fill(row.begin(), row.end(), 0);
#pragma omp for schedule(dynamic) nowait
        for (std::uint64_t chunk = 0; chunk < chunks; ++chunk) {
          std::fill(sums.begin(), sums.end(), 0);
          kernels_.tally(problem, replicate, chunk_of(points, chunk, kLensesPerSum), sums.data());
          for (std::size_t i = 0; i < row_size; ++i) row[i] += sums[i];
        }
#pragma omp critical(machosim_tally)
        for (std::size_t i = 0; i < row_size; ++i) total.sums[replicate * row_size + i] += row[i];
      }
    }
    return total;
  }

  std::vector<Event> events(const Problem& problem, Range candidates) override {
    std::vector<std::size_t> counts(chunk_count(candidates.count, kCandidatesPerChunk));
    if (room_.size() < candidates.count) room_.resize(candidates.count);
#pragma omp parallel for schedule(dynamic) num_threads(threads_) if (counts.size() > 1)
    for (std::size_t chunk = 0; chunk < counts.size(); ++chunk) {
      counts[chunk] = kernels_.events(problem, chunk_of(candidates, chunk, kCandidatesPerChunk),
                                      &room_[chunk * kCandidatesPerChunk]);
    }
    std::vector<Event> kept;
    for (std::size_t chunk = 0; chunk < counts.size(); ++chunk) {
      const Event* const first = &room_[chunk * kCandidatesPerChunk];
      kept.insert(kept.end(), first, first + counts[chunk]);
    }
    return kept;
  }

 private:
  const BatchKernels& kernels_;
  int threads_;
  std::vector<Event> room_;
};

}  // namespace

int usable_cores() { return omp_get_max_threads(); }

std::unique_ptr<Backend> make_cpu_backend(const BatchKernels& kernels, int threads) {
  return std::make_unique<CpuBackend>(kernels, threads);
}

}  // namespace machosim::kernel
