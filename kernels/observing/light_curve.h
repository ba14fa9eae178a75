// From a kept candidate to the numbers that its light curve needs.
//
// It is done once for each event, so dates and the Earth's place can be in double precision here.
// The loops over visits then need none.
#pragma once

#include "kernels/observing/magnification.h"
#include "kernels/observing/observation.h"
#include "kernels/problem.h"

namespace machosim::kernel {

struct TwoFloats {
  float leading, rest;
};

MACHOSIM_INLINE TwoFloats split(double value) {
  const auto leading = static_cast<float>(value);
  return {leading, static_cast<float>(value - leading)};
}

/// Beyond (u + lead) × slowness days from the peak, the lens is farther than u from the source.
struct Escape {
  float lead, slowness;
};

struct LightCurve {
  TwoFloats peak;  ///< in days from the visits' origin
  float rate;      ///< 1/t_E
  float impact;    ///< u_0, with its sign
  SourceSize source;
  float parallax_north, parallax_east;
  TwoFloats north, east;  ///< the observer's place at the peak
  float north_speed, east_speed;
  Escape steady, offset, heliocentric;
  std::uint32_t visits_before, star;
  std::uint64_t noise_key;
  std::uint32_t cell;  ///< of the histogram
  bool is_in_shell, has_low_mass, is_faulty;
};

/// The first of `count` that fails a test which the earlier ones pass.
template <class Test>
MACHOSIM_INLINE std::uint32_t first_to_fail(std::uint32_t count, Test passes) {
  std::uint32_t low = 0;
  for (; count > 1; count -= count / 2) low += passes(low + count / 2 - 1) ? count / 2 : 0;
  return low + (count == 1 && passes(low) ? 1 : 0);
}

/// Each event's noise has a Philox key of its own.
MACHOSIM_INLINE std::uint64_t noise_key(const Stream& stream, std::uint64_t index) {
  const auto block = random_block(stream, Purpose::kLightCurve, index | std::uint64_t{1} << 63U);
  return std::uint64_t{block.y} << 32U | block.x;
}

/// Four blocks of visits share a Philox block in each lane, and take one word each.
template <class Word>
MACHOSIM_INLINE Block<Word> noise_words(std::uint64_t key, Word lanes_of_four_blocks) {
  return philox<Word>({lanes_of_four_blocks, 0U, 0U, 0U}, key);
}

template <class Value>
MACHOSIM_INLINE const Value& word_of(const Block<Value>& words, std::uint32_t block) {
  return block % 4 < 2 ? (block % 2 == 0 ? words.x : words.y)
                       : (block % 2 == 0 ? words.z : words.w);
}

/// `word` is the last of the event's light-curve block.
MACHOSIM_INLINE std::uint32_t star_of(const StarTable& stars, const Event& event,
                                      std::uint32_t word) {
  if (stars.shares == nullptr) return floor_word(event.lens.radius_cell);
  const double uniform_draw = (word + 0.5) * 0x1p-32;
  return first_to_fail(stars.count - 1,
                       [&](std::uint32_t i) { return stars.shares[i] < uniform_draw; });
}

/// Hermite's cubic between two days: the place along one axis, and the velocity.
struct OrbitPoint {
  double place, velocity;
};

MACHOSIM_INLINE OrbitPoint earth_at(const Orbit& orbit, double date, std::uint32_t axis) {
  const auto day = static_cast<std::uint32_t>(date - orbit.first);
  const double t = date - orbit.first - day;
  const double* const row = orbit.days + std::size_t{4} * day + axis;
  const double rise = row[4] - row[0];
  const double square = 3 * rise - 2 * row[2] - row[6];
  const double cube = row[2] + row[6] - 2 * rise;
  return {row[0] + t * (row[2] + t * (square + t * cube)),
          row[2] + t * (2 * square + 3 * t * cube)};
}

/// The observer's offset from the Earth is linear between visits.
MACHOSIM_INLINE double offset_at(const Visits& visits, std::uint32_t before, double date,
                                 std::uint32_t axis) {
  const double* const early = visits.track + std::size_t{3} * (before > 0 ? before - 1 : 0);
  if (before == 0 || before == visits.all.visits) return early[1 + axis];
  return early[1 + axis] +
         (date - early[0]) / (early[3] - early[0]) * (early[4 + axis] - early[1 + axis]);
}

/// `along_l` and `along_b` are π_E's parts. Three bounds hold on how soon the lens is gone: the
/// Earth's velocity changes by at most 61 km/s, and its place by at most 2.05 AU.
MACHOSIM_INLINE void add_parallax(const Observation& survey, double date, float along_l,
                                  float along_b, LightCurve& curve) {
  const Orbit& orbit = survey.orbit;
  const float to_north = curve.parallax_north = along_l * orbit.north_l + along_b * orbit.north_b;
  const float to_east = curve.parallax_east = along_l * orbit.east_l + along_b * orbit.east_b;
  const OrbitPoint north = earth_at(orbit, date, 0);
  const OrbitPoint east = earth_at(orbit, date, 1);
  curve.north = split(north.place + offset_at(survey.visits, curve.visits_before, date, 0));
  curve.east = split(east.place + offset_at(survey.visits, curve.visits_before, date, 1));
  curve.north_speed = static_cast<float>(north.velocity);
  curve.east_speed = static_cast<float>(east.velocity);

  const float size = sqrt(along_l * along_l + along_b * along_b);
  const auto slowness = [](float rate) { return 1.001F / at_least(rate, 1e-20F); };
  curve.steady = {0, slowness(curve.rate - size * (0.0353F + orbit.fastest_offset))};
  curve.offset = {size * orbit.widest_offset, slowness(curve.rate - size * 0.0353F)};
  const float forward = curve.rate + to_north * curve.north_speed + to_east * curve.east_speed;
  const float sideways = to_north * curve.east_speed - to_east * curve.north_speed;
  curve.heliocentric = {
      at_least(curve.impact, -curve.impact) + size * (2.05F + orbit.widest_offset),
      slowness(sqrt(forward * forward + sideways * sideways))};
}

/// Returns u_T(ρ), over a point's.
MACHOSIM_INLINE float add_finite_source(const LensModel& model,
                                        const SourceMagnifications& magnifications, float size,
                                        LightCurve& curve) {
  const float radius = at_least(size * magnifications.largest_radius, 1e-12F);
  const float row = at_least(log2(radius / kRowOffset + 1.0F) * kRowsPerOctave, 0.0F);
  curve.source = {radius, 1.0F / radius, 8 * radius * radius * magnifications.mean_square,
                  floor_word(row), row - to_real(floor_word(row))};
  return threshold_at(model.finite, size * size);
}

/// A - 1 at the impact parameter.
MACHOSIM_INLINE float peak_excess(const SourceMagnifications& magnifications,
                                  const LightCurve& curve) {
  const float square = fma(curve.impact, curve.impact, 1e-24F);
  if (magnifications.cubics == nullptr) return point_excess(square, sqrt(square * (square + 4.0F)));
  return finite_source_excess(magnifications.cubics, curve.source, square,
                              [](bool is_near) { return is_near; });
}

/// The event's u_0 and t_0 are those of its row in a catalog.
MACHOSIM_INLINE LightCurve light_curve_of(const Problem& problem, const Observation& survey,
                                          const Event& event) {
  const LensModel& model = problem.model;
  const Candidate<float>& lens = event.lens;
  const auto random = random_block(problem.stream, Purpose::kLightCurve, event.index);
  const double date =
      survey.first_peak +
      survey.peak_span *
          ((static_cast<double>(std::uint64_t{random.y} << 20U | random.z >> 12U) + 0.5) * 0x1p-52);
  const auto share = static_cast<float>((random.x + 0.5) * 0x1p-32);
  LightCurve curve{};
  curve.peak = split(date - survey.visits.origin);
  curve.impact = survey.threshold * (random.z % 2 == 0 ? share : -share);
  curve.visits_before = first_to_fail(survey.visits.all.visits, [&](std::uint32_t i) {
    return survey.visits.track[std::size_t{3} * i] < date;
  });
  curve.star = star_of(survey.stars, event, random.w);
  curve.noise_key = noise_key(problem.stream, event.index);
  curve.is_faulty = survey.fixed_days == 0 && !(lens.weight > 0 && lens.weight <= 1);
  float days = survey.fixed_days > 0 ? survey.fixed_days : 1;
  float along_l = 0;
  float along_b = 0;
  if (survey.fixed_days == 0 && !curve.is_faulty) {
    const Kinematics& motion = model.kinematics;
    along_l = uses_tables(model)
                  ? lens.crossing_l
                  : lens.velocity_l - fma(lens.front, motion.drift_l, motion.observer_l);
    along_b = uses_tables(model)
                  ? lens.crossing_b
                  : lens.velocity_b - fma(lens.front, motion.drift_b, motion.observer_b);
    const float speed = sqrt(at_least(along_l * along_l + along_b * along_b, 1e-20F));
    const float length = lens.front + lens.behind;
    const float radius = sqrt(lens.front / length * lens.behind) * exp2(0.5F * lens.log_mass);
    days = survey.einstein_days * radius / speed;
    if (survey.magnifications.cubics != nullptr)
      curve.impact *=
          add_finite_source(model, survey.magnifications,
                            at_most(lens.radius * (lens.front / length) / radius, 1.0F), curve);
    const float per_speed = lens.behind / length / (survey.einstein_au * radius * speed);
    along_l *= per_speed;
    along_b *= per_speed;
    curve.has_low_mass = lens.log_mass < survey.low_log_mass;
  }
  curve.is_in_shell = survey.inner_excess > 0 && !curve.is_faulty &&
                      peak_excess(survey.magnifications, curve) < survey.inner_excess;
  curve.rate = 1.0F / days;
  curve.steady = curve.offset = curve.heliocentric = {0, 1.001F * days};
  curve.cell = floor_word(curve.is_faulty ? survey.histogram.last + 1
                                          : cell_of(survey.histogram, log2(days)));
  if (survey.orbit.days != nullptr) add_parallax(survey, date, along_l, along_b, curve);
  return curve;
}

/// Calls `add(place)` for each of the counts that a judged event belongs in.
template <class Add>
MACHOSIM_INLINE void count_event(const LightCurve& curve, bool is_detected, Add add) {
  if (is_detected || curve.is_faulty) add(kCounts + curve.cell);
  if (is_detected && curve.is_in_shell) add(kInShell);
  if (is_detected && curve.has_low_mass) add(kLowMass);
}

}  // namespace machosim::kernel
