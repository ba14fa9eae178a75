#include "host/events/placement.h"

#include <cmath>

#include "host/model/units.h"

namespace machosim {
namespace {

/// Two independent normal variates.
SkyVector normal_pair(std::uint32_t first, std::uint32_t second) {
  const double length = std::sqrt(-2 * std::log((first + 0.5) / 0x1p32));
  const double angle = 2 * units::kPi * second / 0x1p32;
  return {length * std::cos(angle), length * std::sin(angle)};
}

}  // namespace

Placer::Placer(const Sightline& line, const Sampler& sampler)
    : line_(line), sampler_(sampler), frame_(line.direction) {
  if (const Population* const population = sampler.gaussian())
    lenses_.emplace(*population, line.direction);
  if (!line.sources.are_spread()) return;
  for (const auto& population : line.sources.distances->populations)
    sources_.emplace_back(*population, line.direction);
}

Placement Placer::operator()(const kernel::Event& drawn) const {
  const kernel::Candidate<float>& lens = drawn.lens;
  const Scales& scales = sampler_.scales();
  const double length = double{lens.front} + lens.behind;
  Placement placed{lens.front / length,
                   sources_.empty() ? line_.distance : length * scales.length,
                   lens.velocity_l * scales.speed,
                   lens.velocity_b * scales.speed,
                   lens.velocity_n * scales.speed,
                   {lens.crossing_l * scales.speed, lens.crossing_b * scales.speed}};
  if (lenses_) {
    SkyGaussian source{line_.source_velocity};
    if (!sources_.empty()) {
      const std::size_t population =
          sampler_.source_population(kernel::floor_word(lens.source_cell));
      source = on_sky(sources_[population].velocities(placed.source_distance), frame_);
    }
    complete_gaussian(drawn, source, placed);
  } else if (sources_.empty()) {
    const double x = placed.x;
    placed.crossing = {
        placed.velocity_l - (1 - x) * line_.observer_velocity.l - x * line_.source_velocity.l,
        placed.velocity_b - (1 - x) * line_.observer_velocity.b - x * line_.source_velocity.b};
  }
  return placed;
}

/// The kernel drew only the crossing velocity. The lens's own is drawn given that, by Matheron's
/// rule: draw lens and source freely, and move the lens by its regression on what is left over.
void Placer::complete_gaussian(const kernel::Event& drawn, const SkyGaussian& source,
                               Placement& placed) const {
  const double x = placed.x;
  const Velocities own = lenses_->velocities(x * placed.source_distance);
  const SkyGaussian sky = on_sky(own, frame_);
  const kernel::Stream& stream = sampler_.problem().stream;
  const auto random = kernel::random_block(stream, kernel::Purpose::kSecond, 2 * drawn.index);
  const SkyVector first = normal_pair(random.x, random.y);
  Vector normals{first.l, first.b, normal_pair(random.z, random.w).l};
  SkyVector star = source.mean;
  if (source.ll > 0) {
    const auto more = kernel::random_block(stream, kernel::Purpose::kSecond, 2 * drawn.index + 1);
    const SkyVector z = normal_pair(more.x, more.y);
    star.l += std::sqrt(source.ll) * z.l;
    star.b += source.lb / std::sqrt(source.ll) * z.l +
              std::sqrt(std::max(source.bb - source.lb * source.lb / source.ll, 0.0)) * z.b;
  }
  const auto along = [&](const Vector& direction) {
    double sum = dot(own.mean, direction);
    for (std::size_t k = 0; k < 3; ++k) sum += normals.at(k) * dot(own.spread.at(k), direction);
    return sum;
  };
  const SkyVector left{
      placed.crossing.l - (along(frame_.l) - (1 - x) * line_.observer_velocity.l - x * star.l),
      placed.crossing.b - (along(frame_.b) - (1 - x) * line_.observer_velocity.b - x * star.b)};
  const double ll = sky.ll + x * x * source.ll;
  const double lb = sky.lb + x * x * source.lb;
  const double bb = sky.bb + x * x * source.bb;
  const double determinant = ll * bb - lb * lb;
  const SkyVector pull{(bb * left.l - lb * left.b) / determinant,
                       (ll * left.b - lb * left.l) / determinant};
  for (std::size_t k = 0; k < 3; ++k)
    normals.at(k) +=
        dot(own.spread.at(k), frame_.l) * pull.l + dot(own.spread.at(k), frame_.b) * pull.b;
  placed.velocity_l = along(frame_.l);
  placed.velocity_b = along(frame_.b);
  placed.velocity_n = along(frame_.n);
}

}  // namespace machosim
