// The likelihood at one mass, as a function of the halo fraction f.
#pragma once

#include <map>
#include <vector>

namespace machosim {

/// ln L = `fixed` + `count` ln f + Σ ln(1 + f/ratio) - f `expected`, if the background is known.
/// Otherwise its rate is multiplied by b, with ln b normal, and L is integrated over that.
class FractionLikelihood {
 public:
  /// A floor, which keeps f finite where the survey sees nothing.
  static constexpr double kLeastExpected = 1e-150;

  /// `dark` is the dark lenses' events at f = 1, and `error` is the width of ln b.
  FractionLikelihood(double dark, double background, double error);

  /// Events at which the two kinds have those rates. Add them all before any other call.
  void add(double dark_rate, double background_rate, double events = 1);
  /// The same, but each ln `background_rate` is left to `set_constant`.
  void add_relative(double dark_rate, double background_rate, double events = 1);
  /// The terms of ln L that no dark lens changes. It comes before any event.
  void set_constant(double log_likelihood) { fixed_ = log_likelihood; }
  void multiply(double log_factor) { fixed_ += log_factor; }

  [[nodiscard]] double at(double fraction) const;
  [[nodiscard]] double best_fraction() const;
  /// The likeliest b.
  [[nodiscard]] double background_factor(double fraction) const;
  /// The number of dark events below which that share of the likelihood lies, for a flat prior.
  [[nodiscard]] double signal_limit(double confidence) const;

  [[nodiscard]] double expected() const { return expected_; }
  [[nodiscard]] double events() const { return count_ + shared_; }
  [[nodiscard]] bool has_known_background() const { return error_ == 0 || background_ == 0; }
  /// For a known background: the width of the peak at that signal, in dark events.
  [[nodiscard]] double width_at(double signal) const;

 private:
  struct Term {
    double ratio, events;  ///< the background's rate over the dark lenses'
  };
  struct Sum {
    double value, slope;
  };
  /// Σ ln(1 + e^y/ratio) and its derivative, from a table that is filled in as it is needed.
  [[nodiscard]] Sum shared_sum(double y) const;
  [[nodiscard]] double likeliest_log_factor(double log_fraction) const;

  double expected_, background_, error_, fixed_;
  double count_ = 0, shared_ = 0;  ///< events that the background cannot have made, and the others
  std::vector<Term> terms_;
  mutable std::map<long, Sum> sums_;
};

}  // namespace machosim
