// Light curves on the CPU, where the lanes are visits of one event. Like batch.cpp, it is compiled
// once for each instruction set, and uses no library template.
#include "kernels/cpu/batch.h"
#include "kernels/observing/judge.h"

#if defined(MACHOSIM_VECTORS)
#include "kernels/cpu/lanes.h"
#include "kernels/cpu/spread_word.h"
#else
#include "kernels/cpu/single_lane.h"
#endif

// NOLINTBEGIN(modernize-avoid-c-arrays): see above.
namespace machosim::kernel::MACHOSIM_ISA {
namespace {

/// The Wave of observing/photometry.h.
class Vectors {
 public:
  using Real = decltype(MACHOSIM_ISA::load(static_cast<const float*>(nullptr)));
  static constexpr unsigned kParts = kBlockVisits / kLanes;

  MACHOSIM_INLINE static bool has_parallax(const Observation& survey) {
    return survey.orbit.days != nullptr;
  }
  MACHOSIM_INLINE static bool has_finite_sources(const Observation& survey) {
    return survey.magnifications.cubics != nullptr;
  }
  MACHOSIM_INLINE static void begin_block(const Visits& /*visits*/, std::uint32_t /*block*/) {}

  MACHOSIM_INLINE static Real load(const float* block, unsigned part) {
    return MACHOSIM_ISA::load(block + part * kLanes);
  }

  template <class Test>
  MACHOSIM_INLINE static bool any(const Test& test) {
    return lane_bits(test) != 0;
  }

  template <class Test>
  MACHOSIM_INLINE static std::uint32_t ballot(const Test& test, unsigned part) {
    return lane_bits(test) << (part * kLanes);
  }

  MACHOSIM_INLINE static float total(const Real (&parts)[kParts]) {
    float lanes[kBlockVisits];
    __builtin_memcpy(lanes, parts, sizeof lanes);
    MACHOSIM_UNROLL
    for (std::size_t apart = kBlockVisits / 2; apart > 0; apart /= 2) {
      for (std::size_t i = 0; i < apart; ++i) lanes[i] += lanes[i + apart];
    }
    return lanes[0];
  }

  MACHOSIM_INLINE Word noise(std::uint64_t key, std::uint32_t block, unsigned part) {
    if (block / 4 != group_) draw(key, block / 4);
    return MACHOSIM_ISA::load(word_of(words_, block).lanes + part * kLanes);
  }

 private:
  struct Words {
    std::uint32_t lanes[kBlockVisits];
  };

  void draw(std::uint64_t key, std::uint32_t group) {
    group_ = group;
    for (std::uint32_t i = 0; i < kBlockVisits; i += kSpreadLanes) {
      const auto words = noise_words(key, count_from(group * kBlockVisits + i));
      store(words.x, words_.x.lanes + i);
      store(words.y, words_.y.lanes + i);
      store(words.z, words_.z.lanes + i);
      store(words.w, words_.w.lanes + i);
    }
  }

  std::uint32_t group_ = ~0U;
  Block<Words> words_;
};

}  // namespace

// Lambdas too must be inlined, or the linker would keep one instruction set's for all.
__attribute__((flatten)) void judge_events(const Problem& problem, const Observation& survey,
                                           const Event* events, std::size_t count, bool in_full,
                                           Judgement* judgements, std::uint64_t* counts) {
  for (std::size_t i = 0; i < count; ++i) {
    const LightCurve curve = light_curve_of(problem, survey, events[i]);
    Vectors wave;
    const Judgement judgement = judge(survey, curve, in_full, wave);
    if (judgements != nullptr) judgements[i] = judgement;
    if (counts != nullptr)
      count_event(survey, curve, judgement.is_detected,
                  [counts](std::uint32_t place, std::uint32_t value) { counts[place] += value; });
  }
}

}  // namespace machosim::kernel::MACHOSIM_ISA
// NOLINTEND(modernize-avoid-c-arrays)
