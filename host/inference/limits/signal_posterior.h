// The posterior of the number of dark events, for a flat prior, and the upper limit from it.
#pragma once

#include <span>

#include "host/inference/fits/fraction_likelihood.h"

namespace machosim {

class SignalPosterior {
 public:
  /// The likelihood must outlive it. Its tails are followed down to `negligible` of its peak.
  explicit SignalPosterior(const FractionLikelihood& likelihood, double negligible = 1e-20);

  /// ln ∫ L df.
  [[nodiscard]] double log_evidence() const;
  [[nodiscard]] double share_above(double signal) const;
  /// Above this, the posterior is negligible.
  [[nodiscard]] double largest_signal() const { return edges_.front(); }
  [[nodiscard]] double limit(double confidence) const;

 private:
  [[nodiscard]] double density(double signal) const;
  [[nodiscard]] double integral(double low, double high) const;

  const FractionLikelihood& likelihood_;
  double highest_;
  /// From the top down, so that a confidence near 1 keeps its digits: edges, and the integral above
  /// each.
  std::vector<double> edges_, tails_{0};
};

struct MixedLimit {
  double fraction;
  double effective_models;  ///< how many of them share the posterior
};

/// The limit on f over several models, each of which has its prior weight among its factors.
MixedLimit limit_over_models(std::span<const FractionLikelihood> models, double confidence,
                             double negligible = 1e-20);

}  // namespace machosim
