#include "host/inference/fits/free_fit.h"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <numeric>
#include <utility>

#include "host/inference/fits/maximise.h"

namespace machosim {
namespace {

/// In ln mass, about the best one.
constexpr double kMassReach = 2;

/// Where a profile first falls by `kIntervalDrop` on the way from `start` to `edge`, if it does.
/// `fall` gives its fall from the peak, whose root is nearly linear.
std::optional<double> crossing(const analytic::Function& fall, double start, double edge,
                               double step) {
  const auto excess = [&](double x) {
    return std::sqrt(std::max(fall(x), 0.0) / kIntervalDrop) - 1;
  };
  std::pair inside{start, -1.0};
  for (; inside.first != edge; step *= 2) {
    const double place = edge > start ? std::min(start + step, edge) : std::max(start - step, edge);
    const std::pair outside{place, excess(place)};
    if (outside.second < 0) {
      inside = outside;
      continue;
    }
    const auto [low, high] = std::minmax(inside, outside);
    std::uintmax_t most = 30;
    const auto bracket = boost::math::tools::toms748_solve(
        [&](double x) {
          const double found = excess(x);
          return std::abs(found) < 5e-4 ? 0 : found;
        },
        low.first, high.first, low.second, high.second,
        [&](double a, double b) { return std::abs(a - b) < 5e-4 * std::abs(a - start); }, most);
    return (bracket.first + bracket.second) / 2;
  }
  return std::nullopt;
}

}  // namespace

FreeFit::FreeFit(const Analysis& analysis, std::vector<double> start, Monitor monitor)
    : analysis_(analysis),
      parameters_(analysis.parameters),
      monitor_(std::move(monitor)),
      ranges_(parameters_),
      best_{std::move(start), 0} {
  find_mass();
  // A fresh start also frees a search that has stalled in a narrow valley.
  for (int round = 0; round < 10; ++round) {
    const double before = best_.log_likelihood;
    best_ = climb(best_.values, {});
    if (find_mass() < kMassReach / 2 && best_.log_likelihood < before + 1e-3) break;
  }
}

double FreeFit::find_mass() {
  const SurveyResponse survey =
      analysis_.response_at(best_.values, {.interrupted = monitor_.interrupted});
  const Likelihood likelihood(survey, analysis_.events, analysis_.background_error);
  const Likelihood::Peak peak = likelihood.highest_peak(monitor_);
  best_.log_likelihood = peak.log_likelihood;
  const bool has_mass = likelihood.at_mass(peak.log_mass).best_fraction() > 0;
  const double before =
      std::exchange(mass_offset_, has_mass ? peak.log_mass - likelihood.typical_log_mass() : 0);
  return std::abs(mass_offset_ - before);
}

double FreeFit::log_likelihood(std::span<const double> values, const Held& held) const {
  monitor_.stop_if_interrupted();
  try {
    const SurveyResponse survey =
        analysis_.response_at(values, {.interrupted = monitor_.interrupted});
    const Likelihood likelihood(survey, analysis_.events, analysis_.background_error);
    if (!held.log_mass)
      return likelihood
          .peak_near(likelihood.typical_log_mass() + mass_offset_, kMassReach, held.fraction)
          .log_likelihood;
    const FractionLikelihood in_fraction = likelihood.at_mass(*held.log_mass);
    return in_fraction.at(in_fraction.best_fraction());
  } catch (const BeyondQuadrature& error) {
    if (!std::exchange(has_met_limit_, true)) {
      monitor_.warn(
          fmt::format("the search could not go to {}, so the best fit or an interval may end short "
                      "of its true place: {}",
                      parameters_.text_of(values), error.what()));
    }
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
    // Numbers that are each in range may still not go together.
  }
  return best_.log_likelihood - 1000;  // the search needs a finite value
}

FreeFit::Point FreeFit::climb(std::vector<double> values, const Held& held) const {
  const auto q = parameters_.find("q");
  std::vector<std::size_t> varied(values.size());
  std::iota(varied.begin(), varied.end(), 0);
  std::erase(varied, held.parameter);
  // q comes last, since its range depends on β.
  std::stable_partition(varied.begin(), varied.end(), [&](std::size_t i) { return i != q; });
  const auto range_of = [&](std::size_t i) {
    return i == q || held.parameter == q ? ranges_.given(i, values) : ranges_.widest(i);
  };
  std::vector<double> point;
  std::vector<double> steps;
  for (const std::size_t i : varied) {
    const Scale& scale = ranges_.scale(i);
    const Allowed range = range_of(i);
    const double width = std::max(scale.of(range.high) - scale.of(range.low), 1e-12);
    values[i] = std::clamp(values[i], range.low, range.high);
    point.push_back(std::min((scale.of(values[i]) - scale.of(range.low)) / width, 1.0));
    steps.push_back(std::min(scale.step / width, 0.25));
  }
  const auto move_to = [&](std::span<const double> shares) {
    for (std::size_t k = 0; k < varied.size(); ++k) {
      const Scale& scale = ranges_.scale(varied[k]);
      const auto [low, high, unit] = range_of(varied[k]);
      const double value = scale.value_at(std::lerp(scale.of(low), scale.of(high), shares[k]));
      values[varied[k]] = shares[k] < 1e-12       ? low
                          : shares[k] > 1 - 1e-12 ? high
                                                  : std::clamp(value, low, high);
    }
  };
  const double highest = maximise_in_cube(
      [&](std::span<const double> shares) {
        move_to(shares);
        return log_likelihood(values, held);
      },
      point, steps);
  move_to(point);
  return {values, highest};
}

Interval FreeFit::interval(std::size_t i) const {
  const Scale& scale = ranges_.scale(i);
  const Allowed range = ranges_.widest(i);
  const auto end_toward = [&](double edge) {
    Point last = best_;
    const auto fall = [&](double place) {
      last.values[i] = std::clamp(scale.value_at(place), range.low, range.high);
      last = climb(last.values, {i, {}, {}});
      return best_.log_likelihood - last.log_likelihood;
    };
    const auto found = crossing(fall, scale.of(best_.values[i]), scale.of(edge), scale.step);
    return found ? scale.value_at(*found) : edge;
  };
  return {best_.values[i], end_toward(range.low), end_toward(range.high)};
}

void FreeFit::widen(Fit& fit) const {
  if (!(fit.halo_fraction.value > 0)) return;
  const auto widen_end = [&](double value, double& end, bool is_mass) {
    if (!(end > 0)) return;
    Point last = best_;
    const auto fall = [&](double log_value) {
      last =
          climb(last.values, is_mass ? Held{{}, log_value, {}} : Held{{}, {}, std::exp(log_value)});
      return best_.log_likelihood - last.log_likelihood;
    };
    const double start = std::log(value);
    const double edge = start + (end > value ? 20 : -20);
    end = std::exp(
        crossing(fall, start, edge, 1.5 * std::abs(std::log(end / value)) + 1e-6).value_or(NAN));
  };
  for (double* const end : {&fit.mass.low, &fit.mass.high}) widen_end(fit.mass.value, *end, true);
  for (double* const end : {&fit.halo_fraction.low, &fit.halo_fraction.high})
    widen_end(fit.halo_fraction.value, *end, false);
  if (std::isnan(fit.halo_fraction.low)) fit.halo_fraction.low = 0;
}

}  // namespace machosim
