#include "host/inference/likelihood.h"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>

#include "host/model/units.h"

namespace machosim {
namespace {

using analytic::Function;

/// The fall in ln L at the ends of a 68% interval.
constexpr double kDrop = 0.5;
/// The scan in ln mass, either side of the mass that the events' durations suggest.
constexpr double kScanStep = 0.5;
constexpr int kScanSteps = 40;

/// The position and value of the maximum of `f`, which has one between the limits.
std::pair<double, double> peak_of(const Function& f, double low, double high) {
  const auto found =
      boost::math::tools::brent_find_minima([&](double x) { return -f(x); }, low, high, 26);
  return {found.first, -found.second};
}

/// Where `f` first falls to `level` on the way out from `start`; NaN if not within the scan.
double end_of_interval(const Function& f, double level, double start, double direction) {
  for (int step = 1; step <= 2 * kScanSteps; ++step) {
    const double inside = start + direction * kScanStep * (step - 1);
    const double outside = start + direction * kScanStep * step;
    if (f(outside) >= level) continue;
    return analytic::find_root([&](double x) { return f(x) - level; }, std::min(inside, outside),
                               std::max(inside, outside));
  }
  return std::nan("");
}

}  // namespace

Likelihood::Likelihood(const Survey& survey, std::vector<ObservedEvent> events)
    : survey_(survey), events_(std::move(events)) {}

double Likelihood::Slice::at(double fraction) const {
  double sum = fixed + (count > 0 ? count * std::log(fraction) : 0) - fraction * expected;
  for (const double ratio : ratios) sum += std::log1p(fraction / ratio);
  return sum;
}

/// The slope falls steadily with f, and is negative once f `expected` passes the number of events.
double Likelihood::Slice::best_fraction() const {
  if (ratios.empty()) return count / expected;
  const auto slope = [this](double log_events) {
    const double events = std::exp(log_events);
    double sum = count / events - 1;
    for (const double ratio : ratios) sum += 1 / (events + ratio * expected);
    return sum;
  };
  constexpr double kLogFewest = -20;
  if (slope(kLogFewest) <= 0) return 0;
  return std::exp(analytic::find_root(slope, kLogFewest,
                                      std::log(count + static_cast<double>(ratios.size()) + 1))) /
         expected;
}

Likelihood::Slice Likelihood::slice(double log_mass) const {
  constexpr double kLeast = 1e-300;  // keeps ln L finite where a halo cannot make an event at all
  Slice slice{0, -survey_.stellar_events(), std::max(survey_.expected_events(log_mass), 1e-150)};
  for (const ObservedEvent& event : events_) {
    const double log_that = std::log(event.that);
    const double dark = std::max(
        event.efficiency * survey_.events_per_day(event.field, log_that, log_mass), kLeast);
    const double stellar = event.efficiency * survey_.stellar_events_per_day(event.field, log_that);
    slice.fixed += std::log(stellar > 0 ? stellar : dark);
    if (stellar > 0)
      slice.ratios.push_back(stellar / dark);
    else
      ++slice.count;
  }
  return slice;
}

Fit Likelihood::maximise(const Monitor& monitor) const {
  const Function by_mass = [&](double log_mass) {
    monitor.stop_if_interrupted();
    const Slice here = slice(log_mass);
    return here.at(here.best_fraction());
  };
  double mean_log_that = 0;
  for (const ObservedEvent& event : events_)
    mean_log_that += std::log(event.that) / static_cast<double>(events_.size());
  const double guess = survey_.log_mass_for(mean_log_that);
  std::pair<double, double> best{guess, -HUGE_VAL};
  for (int step = -kScanSteps; step <= kScanSteps; ++step) {
    const double value = by_mass(guess + kScanStep * step);
    if (value > best.second) best = {guess + kScanStep * step, value};
  }
  // Brent's tolerance is relative to the variable, so the search runs about 0.
  const auto offset =
      peak_of([&](double x) { return by_mass(best.first + x); }, -kScanStep, kScanStep);
  const double log_mass = best.first + offset.first;
  if (slice(log_mass).best_fraction() == 0) return {{NAN, NAN, NAN}, {0, 0, NAN}, offset.second};
  const double level = offset.second - kDrop;
  const double lightest = end_of_interval(by_mass, level, log_mass, -1);
  const double heaviest = end_of_interval(by_mass, level, log_mass, 1);

  // The region above the level lies within the interval in mass, so f's profile need look no
  // farther.
  const double reach = kScanStep * kScanSteps;
  const double from = std::isnan(lightest) ? -reach : lightest - log_mass;
  const double to = std::isnan(heaviest) ? reach : heaviest - log_mass;
  const Function by_fraction = [&](double log_fraction) {
    monitor.stop_if_interrupted();
    return peak_of([&](double x) { return slice(log_mass + x).at(std::exp(log_fraction)); }, from,
                   to)
        .second;
  };
  const double fraction = slice(log_mass).best_fraction();
  const auto fraction_end = [&](double direction) {
    if (by_fraction(std::log(fraction)) < level) return std::nan("");
    return std::exp(end_of_interval(by_fraction, level, std::log(fraction), direction));
  };
  const bool bounded = !std::isnan(lightest) && !std::isnan(heaviest);
  return {{std::exp(log_mass), std::exp(lightest), std::exp(heaviest)},
          {fraction, fraction_end(-1), bounded ? fraction_end(1) : std::nan("")},
          offset.second};
}

ModelFree model_free_estimates(const Scene& scene, const std::vector<ObservedEvent>& events) {
  constexpr double kPaperConstant = 3850;  // a, per year: the footnote in the paper's section 4
  const double threshold = scene.model.threshold;
  double exposure = 0;
  for (const Sightline& line : scene.sightlines) exposure += line.exposure.value_or(0);
  ModelFree free{};
  for (const ObservedEvent& event : events) {
    const double rate = 1 / (event.efficiency * exposure);
    const double depth = units::kPi / 4 * threshold * rate * event.that / units::kDaysPerYear;
    free.rate += rate;
    free.rate_error = std::hypot(free.rate_error, rate);
    free.optical_depth += depth;
    free.optical_depth_error = std::hypot(free.optical_depth_error, depth);
  }
  free.eta = std::sqrt(scene.model.halo_fraction) * free.rate * threshold * threshold /
             (kPaperConstant * std::pow(free.optical_depth, 1.5));
  return free;
}

}  // namespace machosim
