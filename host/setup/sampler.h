#pragma once

#include <memory>
#include <vector>

#include "host/model/model.h"
#include "kernels/problem.h"

namespace machosim {

enum class Sequence : std::uint8_t { kPhilox, kSobol };

/// What the kernels' numbers are in physical units. None of it comes from the quadratures.
struct Scales {
  double length = 0;     ///< kpc
  double speed = 0;      ///< km/s
  double log2_mass = 0;  ///< of the kernels' unit, in solar masses
  /// τ, Γ and ∫ ε dΓ for a mean weight of 1.
  double depth = 0, rate = 0, detected = 0;
  double event_rate = 0;  ///< Γ if every candidate were kept
};

/// One line of sight through one model, prepared for the kernels. It owns the problem's tables.
class Sampler {
 public:
  /// `edges` are the histogram's, evenly spaced in log t̂.
  Sampler(const Model& model, const Sightline& line, std::vector<double> edges, std::uint64_t seed,
          Sequence sequence);

  [[nodiscard]] const kernel::Problem& problem() const { return problem_; }
  [[nodiscard]] const Scales& scales() const { return scales_; }
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }

 private:
  void prepare_survey(const Curve& efficiency, double log_duration_unit);

  kernel::Problem problem_{};
  Scales scales_;
  std::vector<double> edges_;
  std::vector<float> aliases_, efficiency_;
  std::unique_ptr<kernel::SobolTable> sobol_;
};

}  // namespace machosim
