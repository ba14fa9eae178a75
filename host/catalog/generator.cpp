#include "host/catalog/generator.h"

#include <boost/random/poisson_distribution.hpp>
#include <deque>
#include <numeric>

#include "host/analytic/prediction.h"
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

/// One population's events, in order.
class EventStream {
 public:
  EventStream(const Model& model, const Lenses& lenses, const Sightline& line, std::uint64_t seed,
              Season season)
      : line_(line),
        sampler_(model, lenses, line, {1, 10} /* unused bins */, seed, Sequence::kPhilox,
                 Aim::kCatalog),
        build_(model, lenses, line, sampler_, season) {}

  [[nodiscard]] const kernel::Stream& stream() const { return sampler_.problem().stream; }
  [[nodiscard]] bool has_next() const { return next_ < kept_.size(); }

  void try_more(kernel::Backend& backend, std::uint64_t candidates) {
    if (sampler_.is_empty() || tried_ - last_kept_ > kLongestDrought) {
      throw RunError(
          "toward {}, {} candidates in a row were rejected. This is a fault in machosim.",
          line_.name, kLongestDrought);
    }
    kept_ = backend.events(sampler_.problem(), {tried_, candidates});
    next_ = 0;
    tried_ += candidates;
  }

  LensingEvent next() {
    const kernel::Event& event = kept_[next_++];
    if (!(event.lens.weight > 0 && event.lens.weight <= 1)) {
      throw RunError(
          "toward {}, a candidate had the weight {}, outside its proved bound. This is a fault "
          "in machosim.",
          line_.name, event.lens.weight);
    }
    last_kept_ = event.index;
    return build_(event);
  }

 private:
  const Sightline& line_;
  Sampler sampler_;
  EventBuilder build_;
  std::vector<kernel::Event> kept_;
  std::size_t next_ = 0;
  std::uint64_t tried_ = 0, last_kept_ = 0;
};

/// The population of an event, from the running sums of their rates.
std::size_t choose_population(const std::vector<double>& sums, const kernel::Stream& stream,
                              std::uint64_t event) {
  if (sums.size() == 1) return 0;
  const auto block = kernel::random_block(stream, kernel::Purpose::kPopulation, event);
  const double uniform =
      static_cast<double>(std::uint64_t{block.x} << 20U | block.y >> 12U) / 0x1p52;
  return std::upper_bound(sums.begin(), sums.end() - 1, uniform * sums.back()) - sums.begin();
}

}  // namespace

void generate_events(const Model& model, const Sightline& line, std::uint64_t seed, Season season,
                     std::uint64_t count, kernel::Backend& backend, const Monitor& monitor,
                     const std::function<void(const LensingEvent&)>& take,
                     std::uint64_t largest_batch, std::vector<double> rates) {
  const std::vector<Lenses> parts = model.parts();
  while (rates.size() < parts.size())
    rates.push_back(parts.size() == 1 ? 1
                                      : analytic::predict(model, parts[rates.size()], line).rate);
  std::partial_sum(rates.begin(), rates.end(), rates.begin());
  std::deque<EventStream> streams;
  for (const Lenses& lenses : parts) streams.emplace_back(model, lenses, line, seed, season);
  for (std::uint64_t made = 0; made < count; ++made) {
    EventStream& stream = streams[choose_population(rates, streams[0].stream(), made)];
    while (!stream.has_next()) {
      monitor.stop_if_interrupted();
      monitor.progress(static_cast<double>(made) / static_cast<double>(count));
      stream.try_more(backend, std::min(largest_batch, 4096 + 16 * (count - made)));
    }
    take(stream.next());
  }
}

std::uint64_t poisson_count(double mean, const Sightline& line, std::uint64_t seed) {
  if (mean == 0) return 0;
  CountEngine engine{stream_of(line, seed)};
  return static_cast<std::uint64_t>(
      boost::random::poisson_distribution<std::int64_t>(mean)(engine));
}

}  // namespace machosim
