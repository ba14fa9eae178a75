#pragma once

#include "host/inference/observed_events.h"
#include "host/inference/survey.h"

namespace machosim {

/// A maximum-likelihood value and its 68% profile interval. An end is NaN if the likelihood never
/// falls far enough on that side.
struct Interval {
  double value, low, high;
};

struct Fit {
  Interval mass, halo_fraction;
  double log_likelihood;
};

/// ln L = -f N_dark - N_stellar + Σ ln(f λ_dark + λ_stellar), with λ = exposure ε dΓ/dt̂, in the
/// dark lenses' mass and halo fraction.
class Likelihood {
 public:
  Likelihood(const Survey& survey, std::vector<ObservedEvent> events);

  /// ln L at one mass, where it is `fixed` + n ln f + Σ ln(1 + f/ratio) - f `expected`.
  struct Slice {
    double count, fixed, expected;  ///< `count` is of the events that stars cannot have made
    std::vector<double> ratios{};   ///< for the others, the stars' rate over the dark lenses'

    [[nodiscard]] double at(double fraction) const;
    [[nodiscard]] double best_fraction() const;
  };
  [[nodiscard]] Slice slice(double log_mass) const;

  [[nodiscard]] Fit maximise(const Monitor& monitor = {}) const;

 private:
  const Survey& survey_;
  std::vector<ObservedEvent> events_;
};

/// What the events say with no halo model: each stands for 1/ε events.
struct ModelFree {
  double optical_depth, optical_depth_error, rate, rate_error;
  /// From the paper's relation Γ = a η f^(-1/2) τ^(3/2), which holds toward the LMC.
  double eta;
};

ModelFree model_free_estimates(const Scene& scene, const std::vector<ObservedEvent>& events);

}  // namespace machosim
