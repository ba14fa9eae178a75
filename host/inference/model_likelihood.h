// A survey's likelihood as a function of any numbers of the model, for a sampler to call.
#pragma once

#include "host/inference/likelihood.h"
#include "host/inference/parameters.h"

namespace machosim {

class ModelLikelihood {
 public:
  /// The options are a model's and a survey's, and name the "events".
  ModelLikelihood(Options options, const Monitor& monitor);

  /// ln L. `numbers` are named as for --free, or are "mass" and "halo_fraction". The rest keep
  /// their options' values. It is -∞ for values that are not allowed. Other names are an
  /// InputError.
  double operator()(std::map<std::string, double> numbers);

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] std::size_t events() const { return events_.size(); }

 private:
  /// Returns false if the model does not allow them.
  bool move_to(const std::map<std::string, double>& numbers);

  Options options_;
  std::vector<ObservedEvent> events_;
  double mass_, fraction_;
  std::map<std::vector<std::string>, Parameters> parameters_;
  /// The last model stays, so that a change of mass or f alone needs no quadrature.
  std::map<std::string, double> numbers_;
  std::unique_ptr<Survey> survey_;
  std::unique_ptr<Likelihood> likelihood_;
};

}  // namespace machosim
