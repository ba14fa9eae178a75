// A survey's likelihood as a function of any numbers of the model, for a sampler to call.
#pragma once

#include "host/inference/analysis.h"

namespace machosim {

class ModelLikelihood {
 public:
  /// The analysis has its samples, and its parameters are of those inputs.
  ModelLikelihood(Inputs inputs, Analysis analysis, const Monitor& monitor);

  /// ln L. `numbers` are named as for --free, or are "mass" and "halo_fraction". The rest keep
  /// their inputs' values. It is -∞ for values that are not allowed. Other names are an InputError,
  /// and so is a sound model that the quadratures cannot integrate.
  double operator()(std::map<std::string, double> numbers, const Monitor& monitor);

  [[nodiscard]] const Analysis& analysis() const { return analysis_; }

 private:
  /// Returns false if the model does not allow them.
  bool move_to(const std::map<std::string, double>& numbers);
  void warn_of_assumptions(double mass, const Monitor& monitor);

  Inputs inputs_;
  Analysis analysis_;
  double mass_;
  bool may_hold_wrong_efficiency_, has_left_masses_ = false, has_moved_ = false;
  std::map<std::vector<std::string>, Parameters> parameters_;
  /// The last model stays, so that a change of mass or f alone needs no quadrature.
  std::map<std::string, double> numbers_;
  std::unique_ptr<SurveyResponse> survey_;
  std::unique_ptr<Likelihood> likelihood_;
};

}  // namespace machosim
