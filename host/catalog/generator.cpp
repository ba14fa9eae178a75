#include "host/catalog/generator.h"

#include <boost/random/poisson_distribution.hpp>

#include "host/setup/random_setup.h"

namespace machosim {
namespace {

/// At least one candidate in a few thousand is kept for any valid model, so so long a drought is a
/// fault.
constexpr std::uint64_t kLongestDrought = 1U << 27U;

struct CountEngine {
  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }

  result_type operator()() {
    const auto block = kernel::random_block(stream, kernel::Purpose::kCount, index++);
    return std::uint64_t{block.y} << 32U | block.x;
  }

  kernel::Stream stream;
  std::uint64_t index = 0;
};

}  // namespace

void generate_events(const Model& model, const Sightline& line, std::uint64_t seed, Season season,
                     std::uint64_t count, kernel::Backend& backend, const Monitor& monitor,
                     const std::function<void(const LensingEvent&)>& take,
                     std::uint64_t largest_batch) {
  const Sampler sampler(model, line, {1, 10}, seed, Sequence::kPhilox);  // events need no histogram
  const EventBuilder build(model, line, sampler, season);
  std::uint64_t made = 0;
  std::uint64_t last_kept = 0;
  for (std::uint64_t tried = 0; made < count;) {
    monitor.stop_if_interrupted();
    if (tried - last_kept > kLongestDrought) {
      throw RunError(
          "toward {}, {} candidates in a row were rejected. This is a fault in machosim.",
          line.name, kLongestDrought);
    }
    const std::uint64_t batch = std::min(largest_batch, 4096 + 16 * (count - made));
    for (const kernel::Event& event : backend.events(sampler.problem(), {tried, batch})) {
      if (made == count) break;
      if (!(event.lens.weight > 0 && event.lens.weight <= 1)) {
        throw RunError(
            "toward {}, a candidate had the weight {}, outside its proved bound. This is a fault "
            "in machosim.",
            line.name, event.lens.weight);
      }
      take(build(event));
      ++made;
      last_kept = event.index;
    }
    tried += batch;
    monitor.progress(static_cast<double>(made) / static_cast<double>(count));
  }
}

std::uint64_t poisson_count(double mean, const Sightline& line, std::uint64_t seed) {
  CountEngine engine{stream_of(line, seed)};
  return static_cast<std::uint64_t>(
      boost::random::poisson_distribution<std::int64_t>(mean)(engine));
}

}  // namespace machosim
