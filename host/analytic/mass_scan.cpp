#include "host/analytic/mass_scan.h"

namespace machosim::analytic {

MassScan::MassScan(const Model& model, const Lenses& lenses, const Sightline& line, Bounds factors)
    : efficiency_(model.efficiency) {
  if (model.disks) {
    disks_ = std::make_unique<DiskLenses>(model, lenses, line, factors);
  } else {
    prediction_ = predict(model, lenses, line);
  }
}

double MassScan::move_to(double log_factor) const {
  if (!disks_) return log_factor;
  if (log_factor != log_factor_) prediction_ = disks_->predict(log_factor);
  log_factor_ = log_factor;
  return 0;
}

double MassScan::detected_rate(double log_factor) const {
  const double rest = move_to(log_factor);
  return efficiency_ ? prediction_.detected_rate(*efficiency_, rest)
                     : prediction_.rate * std::exp(-rest / 2);
}

double MassScan::spectrum(double log_that, double log_factor) const {
  const double shift = move_to(log_factor) / 2;
  return std::exp(-shift) * prediction_.spectrum(log_that - shift);
}

double MassScan::mean_that(double log_factor) const {
  const double shift = move_to(log_factor) / 2;
  return std::exp(shift) * prediction_.mean_that;
}

}  // namespace machosim::analytic
