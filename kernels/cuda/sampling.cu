#include <curand_kernel.h>

#include <algorithm>

#include "kernels/cuda/observing.h"
#include "kernels/cuda/runtime.h"
#include "kernels/cuda/sampling.h"
#include "kernels/observing/observation.h"

namespace machosim::kernel {
namespace {

/// 16 KiB: a copy of the default histogram for each warp, and full occupancy all the same.
constexpr unsigned kSharedSums = 2048;
constexpr unsigned kWarp = 32;

// Six blocks to a multiprocessor hold the plain Philox kernel to 40 registers. Turing has room for
// four.
#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ >= 800
#define MACHOSIM_PLAIN_BLOCKS 6
#else
#define MACHOSIM_PLAIN_BLOCKS 4
#endif

/// Most runs are at rest, with one mass and no survey, and have a kernel free of those branches.
/// kManyBins is for a histogram that does not fit in shared memory, and goes straight to the row.
enum class Variant : std::uint8_t { kPlain, kGeneral, kManyBins };

/// Shared memory adds 32 bits in one instruction, but 64 only by retrying a compare-and-swap.
struct SharedSum {
  unsigned low, high;

  __device__ void add(std::uint64_t value) {
    const unsigned before = atomicAdd(&low, low_word(value));
    const unsigned carry = high_word(value + before);
    if (carry != 0) atomicAdd(&high, carry);
  }
  [[nodiscard]] __device__ std::uint64_t value() const { return std::uint64_t{high} << 32U | low; }
};

__device__ void add_global(std::uint64_t* sum, std::uint64_t value) {
  atomicAdd(reinterpret_cast<unsigned long long*>(sum), value);
}

/// What `curand4` returns after `curand_init(seed, subsequence, 4 * index)`, with no state to keep.
__device__ Block<std::uint32_t> curand_block(const Stream& stream, Purpose purpose,
                                             std::uint64_t index) {
  const std::uint64_t sequence = subsequence(stream, purpose);
  const uint4 block = curand_Philox4x32_10(
      {low_word(index), high_word(index), low_word(sequence), high_word(sequence)},
      {low_word(stream.seed), high_word(stream.seed)});
  return {block.x, block.y, block.z, block.w};
}

template <bool kTables>
__device__ Score<std::uint32_t> score_point(const LensModel& model, const Stream& stream,
                                            const Block<std::uint32_t>& random,
                                            std::uint64_t second) {
  if constexpr (kTables) {
    const auto more =
        model.sources.cells != nullptr ? curand_block(stream, Purpose::kSecond, second) : random;
    const auto drawn = draw_variates(model, random, more);
    const auto lens = draw_lens(model, drawn, random, more, false);
    return score_draw(model, lens, draw_sizes(model, drawn, lens, random));
  } else {
    return score_lens(model, random);
  }
}

__device__ Event candidate_at(const Problem& problem, std::uint64_t index) {
  const LensModel& model = problem.model;
  const auto random = curand_block(problem.stream, Purpose::kCandidate, index);
  const auto more = curand_block(problem.stream, Purpose::kAcceptance, index);
  if (!uses_tables(model)) return {index, draw_candidate(model, random, more)};
  const auto drawn = draw_variates(model, random, more);
  const auto lens = draw_lens(model, drawn, random, more, true);
  return {index, candidate_of(model, drawn, lens, draw_sizes(model, drawn, lens, random),
                              uniform(more.y))};
}

// NOLINTBEGIN(modernize-avoid-c-arrays): std::array's members are host functions.
template <bool kSobol, Variant kVariant, bool kTables = false>
__global__ void __launch_bounds__(kMaxBlockThreads, kVariant == Variant::kPlain && !kSobol
                                                        ? MACHOSIM_PLAIN_BLOCKS
                                                    : kTables ? 3
                                                              : 4)
    tally_kernel(const Problem problem, const Range samples, std::uint64_t* const rows) {
  constexpr bool kSharedHistogram = kVariant != Variant::kManyBins;
  LensModel model = problem.model;
  if constexpr (kVariant == Variant::kPlain) {  // true already, but now the compiler knows
    model.kinematics.moving = false;
    model.masses.kind = MassKind::kSingle;
    model.efficiency = nullptr;
  }
  if constexpr (!kTables) model.finite.thresholds = nullptr;
  __shared__ SharedSum shared[kSharedSums];
  const unsigned row_size = sum_count(model);
  const unsigned shared_size = kSharedHistogram ? row_size : unsigned{kTotals};
  const unsigned copies = min(kSharedSums / shared_size, kMaxBlockThreads / kWarp);
  std::uint64_t* const row = rows + std::size_t{blockIdx.y * gridDim.x + blockIdx.x} * row_size;

  for (unsigned i = threadIdx.x; i < copies * shared_size; i += blockDim.x) shared[i] = {0, 0};
  for (unsigned i = shared_size + threadIdx.x; i < row_size; i += blockDim.x) row[i] = 0;
  __syncthreads();

  SharedSum* const own = shared + threadIdx.x / kWarp % copies * shared_size;
  const auto add_past_totals = [&](unsigned place, std::uint64_t value) {
    if constexpr (kSharedHistogram) {
      own[place].add(value);
    } else {
      add_global(row + place, value);
    }
  };
  std::uint64_t totals[kTotals] = {};
  std::uint64_t times[kTimeTotals] = {};
  const Range points = points_of(samples, blockIdx.y, kSobol ? kScramblings : 1);
  const auto count = static_cast<unsigned>(points.count);
  for (unsigned i = blockIdx.x * blockDim.x + threadIdx.x; i < count; i += gridDim.x * blockDim.x) {
    MACHOSIM_COUNT_STEP("tally", true);
    const std::uint64_t index = points.first + i;
    const auto random = kSobol ? sobol_point(*problem.sobol, blockIdx.y, low_word(index))
                               : curand_block(problem.stream, Purpose::kTally, index);
    const auto score =
        score_point<kTables>(model, problem.stream, random, second_index(index, blockIdx.y));
    totals[kDepth] += score.depth;
    totals[kDepthSquare] += std::uint64_t{score.depth} * score.depth;
    totals[kDepthRate] += std::uint64_t{score.depth} * score.rate;
    totals[kDetected] += score.detected;
    totals[kDetectedSquare] += std::uint64_t{score.detected} * score.detected;
    times[kTime] += score.time;
    times[kTimeSquare] += std::uint64_t{score.time} * score.time;
    times[kTimeRate] += std::uint64_t{score.time} * score.rate;
    add_past_totals(kTotals + 2 * score.cell, score.rate);
    add_past_totals(kTotals + 2 * score.cell + 1, std::uint64_t{score.rate} * score.rate);
  }
  MACHOSIM_UNROLL
  for (unsigned total = 0; total < kTotals; ++total) own[total].add(totals[total]);
  MACHOSIM_UNROLL
  for (unsigned total = 0; total < kTimeTotals; ++total) {
    if (has_finite_sources(model)) add_past_totals(histogram_end(model) + total, times[total]);
  }
  __syncthreads();

  for (unsigned i = threadIdx.x; i < shared_size; i += blockDim.x) {
    std::uint64_t sum = 0;
    for (unsigned copy = 0; copy < copies; ++copy) sum += shared[copy * shared_size + i].value();
    row[i] = sum;
  }
}
// NOLINTEND(modernize-avoid-c-arrays)

__global__ void __launch_bounds__(kMaxBlockThreads)
    candidate_kernel(const Problem problem, const Range indices, Event* const candidates) {
  const auto count = static_cast<unsigned>(indices.count);
  for (unsigned i = blockIdx.x * blockDim.x + threadIdx.x; i < count; i += gridDim.x * blockDim.x) {
    MACHOSIM_COUNT_STEP("candidates", true);
    candidates[i] = candidate_at(problem, indices.first + i);
  }
}

/// Samples need different numbers of candidates, so a lane that is done takes the warp's next
/// sample.
__global__ void __launch_bounds__(kMaxBlockThreads, 2)
    accept_kernel(const Batch batch, Event* const events) {
  const unsigned lane = threadIdx.x % kWarp;
  const unsigned warp = (blockIdx.x * blockDim.x + threadIdx.x) / kWarp;
  const std::uint64_t warps = gridDim.x * blockDim.x / kWarp;
  auto next = static_cast<unsigned>(std::uint64_t{batch.events} * warp / warps);
  const auto end = static_cast<unsigned>(batch.events * (warp + std::uint64_t{1}) / warps);
  const Portion* portion = nullptr;
  unsigned own = 0;
  std::uint64_t attempt = 0;
  while (true) {
    const unsigned idle = __ballot_sync(~0U, portion == nullptr ? 1 : 0);
    if (idle == ~0U && next >= end) return;
    if (portion == nullptr) {
      own = next + __popc(idle & ((1U << lane) - 1));
      attempt = 0;
      if (own < end) portion = &batch.portion_of(own);
    }
    next = min(next + __popc(idle), end);
    MACHOSIM_COUNT_STEP("accept", portion != nullptr);
    if (portion == nullptr) continue;
    const Request& request = portion->request;
    Event event{request.samples.first + (own - portion->start) + (attempt << kLog2MostEvents), {}};
    if (request.survey.fixed_days == 0) event = candidate_at(request.problem, event.index);
    const bool is_kept = !is_rejected(event.lens);
    if (!is_kept && ++attempt < kMostAttempts) continue;
    if (!is_kept) event.lens.weight = 0;
    events[own] = event;
    portion = nullptr;
  }
}

template <bool kSobol>
auto tally_kernel_for(const LensModel& model) {
  if (uses_tables(model)) {
    return sum_count(model) > kSharedSums ? tally_kernel<kSobol, Variant::kManyBins, true>
                                          : tally_kernel<kSobol, Variant::kGeneral, true>;
  }
  if (sum_count(model) > kSharedSums) return tally_kernel<kSobol, Variant::kManyBins>;
  const bool plain = !model.kinematics.moving && model.masses.kind == MassKind::kSingle &&
                     model.efficiency == nullptr;
  return plain ? tally_kernel<kSobol, Variant::kPlain> : tally_kernel<kSobol, Variant::kGeneral>;
}

}  // namespace

void launch_tally(const Launch& launch, const Problem& problem, Range samples,
                  std::uint64_t* rows) {
  const auto kernel = problem.sobol != nullptr ? tally_kernel_for<true>(problem.model)
                                               : tally_kernel_for<false>(problem.model);
  const cudaLaunchConfig_t config = launch.config(replicate_count(problem));
  check(cudaLaunchKernelEx(&config, kernel, problem, samples, rows), "launch the tally kernel");
}

void launch_candidates(const Launch& launch, const Problem& problem, Range indices,
                       Event* candidates) {
  const cudaLaunchConfig_t config = launch.config();
  check(cudaLaunchKernelEx(&config, candidate_kernel, problem, indices, candidates),
        "launch the catalog kernel");
}

void launch_accept(const Launch& launch, const Batch& batch, Event* events) {
  const cudaLaunchConfig_t config = launch.config();
  check(cudaLaunchKernelEx(&config, accept_kernel, batch, events), "launch the event kernel");
}

cudaError_t probe_kernels() {
  cudaFuncAttributes attributes{};
  return cudaFuncGetAttributes(&attributes, candidate_kernel);
}

int oldest_capability() { return std::min({__CUDA_ARCH_LIST__}) / 10; }

}  // namespace machosim::kernel
