#pragma once

#include <cstddef>

#include "kernels/observing/observation.h"
#include "kernels/problem.h"

namespace machosim::kernel {

/// Given `judgements`, it writes each event's. Given `counts`, it adds to `count_size` of them.
using JudgeEvents = void(const Problem& problem, const Observation& survey, const Event* events,
                         std::size_t count, bool in_full, Judgement* judgements,
                         std::uint64_t* counts);

/// The CPU's inner loops. batch.cpp and visits.cpp are compiled once for each instruction set.
struct BatchKernels {
  const char* name;
  bool fused;  ///< whether a multiply and an add round once, as they do on a GPU

  /// Adds at most kLensesPerSum points of one replicate to `sum_count` sums.
  void (*tally)(const Problem& problem, std::uint32_t replicate, Range points, std::uint64_t* sums);

  /// Writes the kept candidates, for which `kept` has room, and returns their number.
  std::size_t (*events)(const Problem& problem, Range candidates, Event* kept);

  /// Writes each sample's event. One for which no candidate was kept has the weight 0.
  void (*accept)(const Problem& problem, Range samples, Event* kept);

  JudgeEvents* judge;

  /// Computes the tallies' Philox blocks alone, and returns the last.
  Block<std::uint32_t> (*philox)(const Stream& stream, Range indices);
};

}  // namespace machosim::kernel
