// finite sources.
#include <array>
#include <cmath>

#include "host/analytic/finite_sources/ray_magnification.h"
#include "host/catalog/generator.h"
#include "host/model/sources/magnification.h"
#include "host/validate/checks.h"

namespace machosim::validate {
namespace {

/// For a uniform disk, u_T(ρ) ends where √(ρ² + 4)/ρ is the threshold's magnification.
Finding two_magnifications() {
  double worst = 0;
  for (const auto& [threshold, limb] :
       {std::pair{1.0, 0.0}, {3.0, 0.6}, {0.01, 1.0}, {30.0, 0.0}}) {
    const auto ours = ThresholdCurve::shared(excess_magnification, threshold, limb);
    const auto theirs = ThresholdCurve::shared(analytic::excess_along_rays, threshold, limb);
    for (int step = 1; step < 200; ++step) {
      const double rho = ours->largest_radius() * step / 200;
      worst = worse(worst, relative_difference(ours->at(rho), theirs->at(rho)));
    }
    if (limb > 0) continue;
    const double largest = 2 / std::sqrt(std::pow(magnification(threshold), 2) - 1);
    worst = worse(worst, relative_difference(ours->largest_radius(), largest));
  }
  return {worst, 1e-6};
}

/// From an independent implementation, good to 2e-5.
Finding known_finite_source_rates() {
  struct Known {
    const char* words;
    double optical_depth, rate, mean_that;
  };
  constexpr std::array kKnown{
      Known{"mw-einasto --mass 1e-11 --source-radius 1", 2.8354576e-07, 0.26277913, 0.00035303453},
      Known{"m31-halo --mass 1e-4 --source-radius 10", 1.8548108e-06, 0.00055839853, 1.4341775}};
  double worst = 0;
  for (const Known& known : kKnown) {
    const analytic::Prediction& found =
        predict(std::string("--halo none --target m31 --lenses ") + known.words);
    for (const double difference : {relative_difference(found.optical_depth, known.optical_depth),
                                    relative_difference(found.rate, known.rate),
                                    relative_difference(found.mean_that, known.mean_that)})
      worst = worse(worst, difference);
  }
  return {worst, 2e-5};
}

/// The two quadratures share only the distribution of speeds at one place.
Finding vanishing_radius() {
  double worst = 0;
  for (const std::string words :
       {"--halo alcock95-c --observer-velocity solar", "--halo nfw --mass-function lognormal:1,1",
        "--halo none --lenses tilted --sources lmc-disk"}) {
    const analytic::Prediction& points = predict(words);
    const analytic::Prediction& finite = predict(words + " --source-radius 1e-9");
    worst = worse(worst, relative_difference(finite.optical_depth, points.optical_depth));
    worst = worse(worst, relative_difference(finite.mean_that, points.mean_that));
    for (const double that : {3, 10, 30, 100, 300, 1000})
      worst =
          worse(worst, relative_difference(finite.rate_per_day(that), points.rate_per_day(that)));
  }
  return {worst, 1e-5};
}

/// Each event's u_T must give the threshold's magnification, by the quadratures' own method.
Finding events_reach_threshold(kernel::Backend& backend, std::uint64_t /*effort*/) {
  double worst = 0;
  for (const std::string& words : finite_source_cases()) {
    const Scene scene = scene_of(words);
    const Model& model = scene.model;
    generate_events(model, scene.sightlines[0], 2, {}, 300, backend, [&](const LensingEvent& e) {
      const auto excess = [&](double u) {
        return analytic::excess_along_rays(u, e.rho, scene.sightlines[0].sources.limb_darkening);
      };
      worst =
          worse(worst, relative_difference(excess(e.threshold),
                                           excess_magnification(scene.sightlines[0].threshold)));
      worst = worse(worst, relative_difference(1 + excess(e.u_0), e.peak_magnification));
    });
  }
  return {worst, 1e-5};
}

}  // namespace

const std::vector<std::string>& finite_source_cases() {
  static const std::string crossing = " --efficiency crossing --exposure 1e5";
  static const std::string above = " --efficiency above --exposure 1e5";
  static const std::vector<std::string> cases{
      "--halo alcock95-c --target m31 --mass 1e-12 --source-radius file:radii" + crossing,
      "--halo nfw --mass 1e-8 --source-radius 2 --limb-darkening 0.6 --threshold 3 "
      "--observer-velocity solar" +
          above,
      "--halo none --lenses m31-halo --target m31 --mass-function lognormal:1e-8,2 --source-radius "
      "file:stars" +
          above,
      std::string("--halo none --lenses mw-thin-disk --sources mw-bar --target bulge") +
          " --set mw-thin-disk.mass_function=1e-7 --source-radius file:radii",
      "--halo standard --sources lmc-disk --mass-function powerlaw:2,1e-10,1e-6 --source-radius 1" +
          crossing};
  return cases;
}

std::vector<HostCheck> finite_source_quadrature_checks() {
  return {{"a disk's threshold, by elliptic integrals and along rays", two_magnifications},
          {"disks against an independent implementation", known_finite_source_rates},
          {"a vanishing disk is a point", vanishing_radius}};
}

std::vector<BackendCheck> finite_source_checks() {
  const auto with = [](Sequence sequence) {
    return [sequence](kernel::Backend& backend, std::uint64_t effort) {
      return against_quadrature(finite_source_cases(), sequence, backend, effort);
    };
  };
  return {{"disks against quadrature, Philox", with(Sequence::kPhilox)},
          {"disks against quadrature, Sobol", with(Sequence::kSobol)},
          {"events on disks reach the threshold", events_reach_threshold}};
}

}  // namespace machosim::validate
