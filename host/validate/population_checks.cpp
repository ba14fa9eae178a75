// Populations with Gaussian velocities, and spread sources.
#include <array>
#include <cmath>

#include "host/catalog/generator.h"
#include "host/validate/checks.h"

namespace machosim::validate {
namespace {

struct KnownRate {
  const char* words;
  double optical_depth, rate;
};

/// From an independent implementation. The sampler and the quadrature share a population's
/// formulas, so only these can show a turn or a rotation to be wrong.
constexpr std::array kKnownRates{
    KnownRate{"--lenses tilted --target smc", 4.3779601e-07, 1.7242213e-06},
    KnownRate{"--lenses mw-bar --glon 355 --glat -3.9 --distance 8", 1.4136906e-07, 1.4142272e-06},
    KnownRate{"--lenses lmc-disk --glon 279 --glat -31.5 --distance 50 --source-velocity -100,300",
              3.4864727e-08, 1.365729e-07},
    KnownRate{"--lenses lmc-halo --sources lmc-disk --glon 279 --glat -31.5", 1.9609175e-07,
              5.6415163e-07}};

Finding known_rates() {
  double worst = 0;
  for (const KnownRate& known : kKnownRates) {
    const analytic::Prediction& found = predict(std::string("--halo none ") + known.words);
    worst = worse(worst, worse(relative_difference(found.optical_depth, known.optical_depth),
                               relative_difference(found.rate, known.rate)));
  }
  return {worst, 1e-6};
}

/// Among events, the mean of any function of the lens over v⊥ is its mean among all lenses, over
/// theirs of v⊥. So weighted by 1/v⊥, each event's own velocity must be standard normal along its
/// population's three axes. The line moves fast through these lenses, which keeps 1/v⊥ tame.
Finding event_velocities(kernel::Backend& backend, std::uint64_t effort) {
  const Scene scene = scene_of(
      "--halo none --lenses tilted --sources lmc-disk --observer-velocity 2500,0,1500 "
      "--source-range 1,60 --set lmc-disk.velocity=2500,0,1500");
  const Population& population = *scene.model.lenses[0];
  std::array<double, 6> sums{};
  std::array<double, 6> squares{};
  generate_events(
      scene.model, scene.sightlines[0], 3, {}, 100000 * effort, backend,
      [&](const LensingEvent& event) {
        const Velocities own = population.velocities(population.own_direction(event.position));
        for (std::size_t k = 0; k < 3; ++k) {
          const Vector& axis = own.spread.at(k);
          const double z = (dot(event.velocity, axis) - dot(own.mean, axis)) / dot(axis, axis);
          for (const auto& [place, excess] : {std::pair{k, z}, {k + 3, z * z - 1}}) {
            sums.at(place) += excess / event.v_perp;
            squares.at(place) += std::pow(excess / event.v_perp, 2);
          }
        }
      });
  double worst = 0;
  for (std::size_t i = 0; i < sums.size(); ++i)
    worst = worse(worst, std::abs(sums.at(i)) / std::sqrt(squares.at(i)));
  return {worst, kSigmas};
}

}  // namespace

const std::vector<std::string>& population_cases() {
  static const std::string survey = " --efficiency efficiency --exposure 1e7";
  static const std::string thin_and_cold =
      " --set lmc-disk.scale_height=0.01\nlmc-disk.dispersion=1";
  static const std::vector<std::string> cases{
      "--halo none --lenses tilted --mass-function lognormal:1,1" + survey,
      "--halo none --lenses m31-halo --target m31 --set m31-halo.dispersion=circular",
      "--halo none --lenses lmc-disk --distance 50.2" + thin_and_cold,
      "--halo none --lenses mw-bar --sources mw-bar,mw-thin-disk --target bulge --source-slope 1",
      "--halo none --lenses tilted --sources lmc-disk --set lmc-disk.dispersion=60,30,10",
      "--halo alcock95-c --sources lmc-disk --mass-function kroupa" + survey};
  return cases;
}

std::vector<HostCheck> population_quadrature_checks() {
  return {{"populations against an independent implementation", known_rates}};
}

std::vector<BackendCheck> population_checks() {
  using Effort = std::uint64_t;
  return {{"populations and spread sources against quadrature, Philox",
           [](kernel::Backend& b, Effort e) {
             return against_quadrature(population_cases(), Sequence::kPhilox, b, e);
           }},
          {"populations and spread sources against quadrature, Sobol",
           [](kernel::Backend& b, Effort e) {
             return against_quadrature(population_cases(), Sequence::kSobol, b, e);
           }},
          {"a population's events have its velocities [sigma]", event_velocities}};
}

}  // namespace machosim::validate
