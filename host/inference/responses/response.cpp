#include "host/inference/responses/response.h"

#include "host/analytic/mass_density.h"

namespace machosim {

double common_efficiency(const Sightline& line, double log_that) {
  return line.survey.has_table()
             ? line.survey.efficiency_factor() * line.survey.efficiency().at(log_that)
             : 1;
}

double log_mass_of(const MassFunction& masses) {
  return analytic::MassDensity(masses).mean_log_mass();
}

Response::Response(Lenses lenses, const Sightline& line, Allowed masses,
                   const SampledEfficiency* sampled)
    : sampled_(sampled), exposure_(line.survey.exposure.value_or(0)) {
  Sightline judged = line;
  if (sampled != nullptr) judged.threshold = sampled->threshold();
  threshold_share_ = line.threshold / judged.threshold;
  if (lenses.dark) {
    lenses.fraction = 1;
    log_scale_ = log_mass_of(lenses.masses);
    scan_.emplace(
        lenses, judged,
        analytic::Bounds{std::log(masses.low) - log_scale_, std::log(masses.high) - log_scale_});
  } else {
    stars_ = analytic::predict(lenses, judged);
    if (line.survey.has_table()) stellar_events_ = stars_.expected_events(line);
  }
}

double Response::events(double log_mass) const {
  if (sampled_ == nullptr)
    return scan_ ? exposure_ * scan_->detected_rate(log_mass - log_scale_) : stellar_events_;
  const SampledEfficiency::AtMass efficiency(*sampled_, scan_ ? log_mass : 0);
  double sum = 0;
  for (int bin = efficiency.first_bin; bin < efficiency.end_bin; ++bin)
    sum += efficiency.in_bin(bin) * rate_at(SampledEfficiency::centre_of(bin), log_mass);
  return exposure_ * SampledEfficiency::kStep * std::max(sum, 0.0);
}

double Response::spectrum(double log_that, double log_mass) const {
  const double rate = rate_at(log_that, log_mass);
  return sampled_ == nullptr ? rate
                             : rate * SampledEfficiency::AtMass(*sampled_, log_mass)(log_that);
}

std::pair<int, int> Response::bins(double log_mass) const {
  const SampledEfficiency::AtMass efficiency(*sampled_, scan_ ? log_mass : 0);
  return {efficiency.first_bin, efficiency.end_bin};
}

}  // namespace machosim
