#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "kernels/problem.h"

namespace machosim::kernel {

/// Exact sums over some of a problem's samples. Tallies of disjoint ranges add in any order.
struct Tally {
  std::uint64_t samples = 0;
  std::uint32_t replicates = 1;
  std::uint32_t parts = 1;    ///< tallies of several problems, one after another; see `part`
  std::vector<WideSum> sums;  ///< one row of `sum_count` for each replicate

  Tally() = default;
  explicit Tally(const Problem& problem)
      : replicates(replicate_count(problem)),
        sums(std::size_t{replicates} * sum_count(problem.model)) {}

  [[nodiscard]] std::size_t row_size() const { return sums.size() / replicates / parts; }
  /// Whether its sources are disks, so that each row ends with the TimeTotals.
  [[nodiscard]] bool has_times() const { return row_size() % 2 == 0; }

  [[nodiscard]] std::span<const WideSum> row(std::uint32_t replicate) const {
    return std::span(sums).subspan(replicate * row_size(), row_size());
  }

  /// Puts another problem's tally of the same samples after these.
  void append(const Tally& other) {
    parts = sums.empty() ? 1 : parts + 1;
    samples = other.samples;
    replicates = other.replicates;
    sums.insert(sums.end(), other.sums.begin(), other.sums.end());
  }

  [[nodiscard]] Tally part(std::uint32_t index) const {
    Tally own;
    own.samples = samples;
    own.replicates = replicates;
    const auto rows = std::span(sums).subspan(index * (sums.size() / parts), sums.size() / parts);
    own.sums.assign(rows.begin(), rows.end());
    return own;
  }

  Tally& operator+=(const Tally& other) {
    if (sums.empty()) return *this = other;
    samples += other.samples;
    for (std::size_t i = 0; i < other.sums.size(); ++i) sums.at(i) += other.sums[i];
    return *this;
  }

  bool operator==(const Tally&) const = default;
};

}  // namespace machosim::kernel
