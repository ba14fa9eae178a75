// The maximum of the likelihood over numbers of the model too, with profile intervals.
//
// Each point in those numbers costs a set of quadratures. The mass and f are cheap, so at each
// point they are fitted anew.
#pragma once

#include "host/inference/analysis.h"
#include "host/inference/fits/ranges.h"

namespace machosim {

class FreeFit {
 public:
  /// Finds the maximum, from `start`.
  FreeFit(const Analysis& analysis, std::vector<double> start, Monitor monitor = {});

  [[nodiscard]] const std::vector<double>& best() const { return best_.values; }
  [[nodiscard]] const Ranges& ranges() const { return ranges_; }

  /// Where the likelihood never falls far enough, the interval ends with the valid range.
  [[nodiscard]] Interval interval(std::size_t i) const;
  /// Widens the intervals of a fit at `best` to allow for the free numbers.
  void widen(Fit& fit) const;

 private:
  /// What a profile keeps fixed.
  struct Held {
    std::optional<std::size_t> parameter;
    std::optional<double> log_mass, fraction;
  };
  struct Point {
    std::vector<double> values;
    double log_likelihood;
  };

  [[nodiscard]] double log_likelihood(std::span<const double> values, const Held& held) const;
  [[nodiscard]] Point climb(std::vector<double> values, const Held& held) const;
  /// Scans every mass at `best_`, and returns how far that moved `mass_offset_`.
  double find_mass();

  const Analysis& analysis_;
  const Parameters& parameters_;
  Monitor monitor_;
  mutable bool has_met_limit_ = false;  ///< of the quadratures
  Ranges ranges_;
  Point best_;
  double mass_offset_ = 0;  ///< the best ln mass, less the one that the durations suggest
};

}  // namespace machosim
