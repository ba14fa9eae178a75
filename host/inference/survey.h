// A survey's expected events, for inference.
#pragma once

#include "host/analytic/mass_scan.h"
#include "host/support/monitor.h"

namespace machosim {

/// A survey of dark matter made wholly of lenses, as their mass scale varies, and of any stars. The
/// mass function keeps its shape, and "mass" is exp⟨ln m⟩ under ψ.
class Survey {
 public:
  /// The scene must have an efficiency and exposures. Its halo fraction is not used. With finite
  /// sources, a narrower range of `masses` is quicker to prepare.
  explicit Survey(Scene scene, const Monitor& monitor = {}, int threads = 1,
                  Allowed masses = kMasses);

  [[nodiscard]] const Scene& scene() const { return scene_; }

  /// Summed over the fields.
  [[nodiscard]] double expected_events(double log_mass) const;
  /// exposure × dΓ/dt̂ in one field, before the efficiency.
  [[nodiscard]] double events_per_day(std::size_t field, double log_that, double log_mass) const;
  /// The same two for the stars, whose masses stay as they are.
  [[nodiscard]] double stellar_events() const { return stellar_events_; }
  [[nodiscard]] double stellar_events_per_day(std::size_t field, double log_that) const;
  /// Roughly the ln mass at which the first field's ⟨t̂⟩ would be exp(log_that).
  [[nodiscard]] double log_mass_for(double log_that) const;

 private:
  Scene scene_;
  int threads_;
  std::vector<std::vector<analytic::MassScan>> dark_;  ///< each field's populations
  std::vector<analytic::Prediction> stars_;
  double stellar_events_ = 0, log_scale_ = 0;
};

/// Reads a scene and requires a survey of it.
Scene read_survey_scene(const Options& options, std::string_view command);

/// Refuses an efficiency that is not against t̂, which is all that a likelihood knows of an event.
void require_diameter_times(const Scene& scene, std::string_view command);

/// Logarithmic, with both ends exact.
std::vector<double> log_grid(double low, double high, std::size_t points);

/// The scan that --mass-min, --mass-max and --mass-points ask for, given a default range.
std::vector<double> read_mass_grid(const Options& options, double low, double high,
                                   std::size_t usual_points = 100);

/// The classical upper limit on a Poisson signal, given that the background alone gave no more than
/// the observed count: P(≤ n | s + B) / P(≤ n | B) = 1 - confidence.
double signal_limit(std::uint64_t observed, double background, double confidence);

}  // namespace machosim
