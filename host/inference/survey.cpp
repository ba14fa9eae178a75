#include "host/inference/survey.h"

#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <numeric>

#include "host/analytic/mass_density.h"
#include "host/support/parallel.h"
#include "host/support/special_functions.h"
#include "host/support/text.h"

namespace machosim {
namespace {

/// ln P(≤ n | mean), which stays finite where the probability itself underflows.
double log_poisson_cdf(std::uint64_t observed, double mean) {
  const auto n = static_cast<double>(observed);
  const double direct = special::gamma_q(n + 1, mean);
  if (direct > 1e-200) return std::log(direct);
  double sum = 1;
  double term = 1;
  for (std::uint64_t k = observed; k > 0 && term > 1e-17; --k) {
    term *= static_cast<double>(k) / mean;
    sum += term;
  }
  return n * std::log(mean) - mean - special::lgamma(n + 1) + std::log(sum);
}

}  // namespace

Survey::Survey(Scene scene, const Monitor& monitor, int threads, Allowed masses)
    : scene_(std::move(scene)), threads_(threads) {
  scene_.model.halo_fraction = 1;
  log_scale_ = analytic::MassDensity(scene_.model.masses).mean_log_mass();
  const analytic::Bounds factors{std::log(masses.low) - log_scale_,
                                 std::log(masses.high) - log_scale_};
  dark_.resize(scene_.sightlines.size());
  stars_.resize(scene_.sightlines.size());
  in_parallel(dark_.size(), threads, monitor, [&](std::size_t field, const Monitor&) {
    for (const Lenses& lenses : scene_.model.parts()) {
      if (lenses.dark) {
        dark_[field].emplace_back(scene_.model, lenses, scene_.sightlines[field], factors);
      } else {
        stars_[field] += analytic::predict(scene_.model, lenses, scene_.sightlines[field]);
      }
    }
  });
  for (std::size_t field = 0; field < stars_.size(); ++field)
    stellar_events_ += stars_[field].expected_events(scene_.sightlines[field]);
}

double Survey::expected_events(double log_mass) const {
  const auto in_field = [&](std::size_t field) {
    double rate = 0;
    for (const analytic::MassScan& lenses : dark_[field])
      rate += lenses.detected_rate(log_mass - log_scale_);
    return scene_.sightlines[field].exposure.value_or(0) * rate;
  };
  std::vector<double> counts(dark_.size());
  if (threads_ > 1 && counts.size() > (scene_.model.disks ? 1 : 32)) {
    in_parallel(counts.size(), threads_, {},
                [&](std::size_t i, const Monitor&) { counts[i] = in_field(i); });
  } else {
    for (std::size_t i = 0; i < counts.size(); ++i) counts[i] = in_field(i);
  }
  return std::accumulate(counts.begin(), counts.end(), 0.0);
}

double Survey::events_per_day(std::size_t field, double log_that, double log_mass) const {
  double sum = 0;
  for (const analytic::MassScan& lenses : dark_[field])
    sum += lenses.spectrum(log_that, log_mass - log_scale_);
  return scene_.sightlines[field].exposure.value_or(0) * std::exp(-log_that) * sum;
}

double Survey::stellar_events_per_day(std::size_t field, double log_that) const {
  return scene_.sightlines[field].exposure.value_or(0) *
         stars_[field].rate_per_day(std::exp(log_that));
}

double Survey::log_mass_for(double log_that) const {
  // At one solar mass, where no disk hides them.
  for (const std::vector<analytic::MassScan>& field : dark_) {
    for (const analytic::MassScan& lenses : field) {
      if (const double mean = lenses.mean_that(-log_scale_); mean > 0)
        return 2 * (log_that - std::log(mean));
    }
  }
  throw InputError("no line of sight meets any dark lenses, so there is nothing to fit.");
}

Scene read_survey_scene(const Options& options, std::string_view command) {
  Scene scene = read_scene(options);
  if (!scene.model.has_survey())
    throw InputError("`{}` needs --efficiency and --exposure{}.", command,
                     command == "limits" ? ", or an observing log" : "");
  require_exposure(scene, options);
  if (!scene.sightlines[0].exposure)
    throw InputError("`{}` needs --exposure, or an exposure column in --fields.", command);
  if (!scene.model.has_dark_lenses())
    throw InputError("`{}` needs dark lenses, but every population has a mass_function of its own.",
                     command);
  return scene;
}

void require_diameter_times(const Scene& scene, std::string_view command) {
  for (const Sightline& line : scene.sightlines) {
    if (line.efficiency->time == EventTime::kDiameter) continue;
    throw InputError("`{}` needs an --efficiency against t_E or t_hat, and not t_cross or t_above.",
                     command);
  }
}

std::vector<double> log_grid(double low, double high, std::size_t points) {
  std::vector<double> grid(points, high);
  for (std::size_t i = 1; i + 1 < points; ++i) {
    grid[i] = std::pow(10, std::lerp(std::log10(low), std::log10(high),
                                     static_cast<double>(i) / static_cast<double>(points - 1)));
  }
  grid[0] = low;
  return grid;
}

std::vector<double> read_mass_grid(const Options& options, double low, double high,
                                   std::size_t usual_points) {
  const auto given_low = options.number("mass-min", kMasses);
  const auto given_high = options.number("mass-max", kMasses);
  low = given_low.value_or(std::min(low, given_high.value_or(HUGE_VAL) / 100));
  high = given_high.value_or(std::max(high, low * 100));
  const std::uint64_t points =
      options.count("mass-points", {1, 1e5}).value_or(low == high ? 1 : usual_points);
  if (low > high)
    throw InputError("--mass-min {} lies above --mass-max {}.", show(low), show(high));
  if (points == 1 && low != high) {
    throw InputError(
        "--mass-points 1 cannot hold both ends. Use more, or make --mass-min and --mass-max "
        "equal.");
  }
  return log_grid(low, high, points);
}

double signal_limit(std::uint64_t observed, double background, double confidence) {
  const double target = log_poisson_cdf(observed, background) + std::log1p(-confidence);
  const auto excess = [&](double signal) {
    return log_poisson_cdf(observed, signal + background) - target;
  };
  const auto n = static_cast<double>(observed);
  const auto bracket = boost::math::tools::bisect(excess, 0.0, n + 20 * std::sqrt(n) + 100,
                                                  boost::math::tools::eps_tolerance<double>(48));
  return (bracket.first + bracket.second) / 2;
}

}  // namespace machosim
