// Limits the signal at each mass, in whichever way the options of `limits` ask for.
//
// The events are counted by quadrature, or by judging them on an observing log. The limit is on
// their number alone, or comes from the likelihood of --events.
#pragma once

#include "host/inference/observed_counts.h"
#include "host/inference/observed_events.h"
#include "host/simulation/hardware.h"

namespace machosim {

struct MassLimits {
  MassCounts counts;
  std::vector<double> signals;  ///< the most dark events that are allowed, at each mass
};

class Limiter {
 public:
  Limiter(const Scene& scene, const Options& options, const Monitor& monitor);

  /// For that scene, or one with another halo. If it `is_alone`, it may use every thread.
  [[nodiscard]] MassLimits operator()(const Scene& scene, const std::vector<double>& masses,
                                      const Monitor& monitor, bool is_alone) const;
  /// How many scenes may be limited at once.
  [[nodiscard]] int side_by_side() const { return judging_ ? 1 : threads_; }

  /// Adds its inputs, and any seed and back end.
  void describe_to(const MassCounts& counts, Json& document) const;

 private:
  [[nodiscard]] MassLimits from_events(const Scene& scene, const std::vector<double>& masses,
                                       const Monitor& monitor, int threads) const;

  int threads_;
  std::uint64_t observed_;
  double background_, confidence_;
  std::optional<std::string> events_file_;
  std::vector<ObservedEvent> events_;
  std::optional<Judging> judging_;
  Hardware hardware_;
  std::unique_ptr<kernel::Backend> backend_;
};

}  // namespace machosim
