// The detected events of one population in one field, against t̂ and the lenses' mass.
//
// Their rate is a quadrature's. Their efficiency is a table's, or was sampled on an observing log.
// Inference sees only this, so it works with every survey.
#pragma once

#include "host/analytic/mass_scan.h"
#include "host/inference/responses/sampled_efficiency.h"

namespace machosim {

/// The part of ε that is the same for every population and mass: a table's, and otherwise 1.
double common_efficiency(const Sightline& line, double log_that);

/// What "mass" means for a mass function, whose shape is kept as it is scaled: ⟨ln m⟩ under ψ.
double log_mass_of(const MassFunction& masses);

class Response {
 public:
  /// Dark lenses are taken for all of their population, at any of those `masses`. Stars keep their
  /// own, whatever mass is asked for. `sampled` is for a line with a log, and must outlive this.
  Response(Lenses lenses, const Sightline& line, Allowed masses, const SampledEfficiency* sampled);

  [[nodiscard]] bool is_dark() const { return scan_.has_value(); }
  [[nodiscard]] double events(double log_mass) const;
  /// The detected dΓ/d ln t̂, but for the common efficiency.
  [[nodiscard]] double spectrum(double log_that, double log_mass) const;
  /// That of all the events within the line's threshold.
  [[nodiscard]] double whole_spectrum(double log_that, double log_mass) const {
    return threshold_share_ * rate_at(log_that, log_mass);
  }
  /// Of dark lenses, at about one solar mass, where no source's size hides them. NaN if none.
  [[nodiscard]] double mean_that_at_one_mass() const {
    return scan_ ? scan_->mean_that(-log_scale_) : NAN;
  }
  /// The bins of a sampled efficiency that hold its events.
  [[nodiscard]] std::pair<int, int> bins(double log_mass) const;

 private:
  [[nodiscard]] double rate_at(double log_that, double log_mass) const {
    return scan_ ? scan_->spectrum(log_that, log_mass - log_scale_) : stars_.spectrum(log_that);
  }

  const SampledEfficiency* sampled_;
  double exposure_, log_scale_ = 0, stellar_events_ = 0;
  double threshold_share_ = 1;  ///< the line's threshold, over the one that was sampled
  std::optional<analytic::MassScan> scan_;
  analytic::Prediction stars_;
};

}  // namespace machosim
