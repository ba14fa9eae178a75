#include "host/inference/limits/expected_limit.h"

#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <map>
#include <random>

#include "host/inference/limits/signal_posterior.h"
#include "host/support/errors.h"
#include "host/support/parallel.h"

namespace machosim {
namespace {

/// Events lie at the nodes of a quadrature over t̂, so a survey is a count at each of a few hundred.
struct DurationCell {
  std::size_t field;
  double log_that;
};

struct SimulatedSurveys {
  std::vector<DurationCell> cells;  ///< those in which any has an event
  std::vector<std::vector<std::pair<std::size_t, double>>> counts;  ///< each survey's, by cell
};

SimulatedSurveys simulate_surveys(const SurveyResponse& truth, const ExpectedRequest& request,
                                  std::uint64_t seed, const Monitor& monitor) {
  std::vector<DurationCell> cells;
  std::vector<double> sums{0};
  for (std::size_t field = 0; field < truth.scene().sightlines.size(); ++field) {
    for (const analytic::RuleNode& node : truth.duration_nodes(field, 0)) {
      cells.push_back({field, node.place});
      sums.push_back(sums.back() +
                     std::max(node.weight * truth.stellar_events_per_day(field, node.place), 0.0));
    }
  }
  constexpr double kMostCounts = 1e8;
  if (static_cast<double>(request.surveys) *
          std::min(sums.back(), static_cast<double>(cells.size())) >
      kMostCounts)
    throw InputError("--expected {} is too many surveys of {:.3g} events. Use fewer.",
                     request.surveys, sums.back());

  std::mt19937_64 random(seed);
  const auto poisson = [&](double mean) {
    return mean > 0 ? boost::random::poisson_distribution<std::int64_t>(mean)(random) : 0;
  };
  SimulatedSurveys surveys;
  std::map<std::size_t, std::size_t> places;
  while (surveys.counts.size() < request.surveys) {
    monitor.stop_if_interrupted();
    const double factor =
        std::exp(request.background_error * boost::random::normal_distribution()(random));
    std::map<std::size_t, double> own;
    if (factor * sums.back() < static_cast<double>(cells.size())) {
      for (std::int64_t left = poisson(factor * sums.back()); left > 0; --left)
        ++own[std::ranges::upper_bound(
                  sums, static_cast<double>(random() >> 12U) * 0x1p-52 * sums.back()) -
              sums.begin() - 1];
    } else {
      for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        if (const std::int64_t count = poisson(factor * (sums[cell + 1] - sums[cell])))
          own[cell] = static_cast<double>(count);
      }
    }
    auto& counts = surveys.counts.emplace_back();
    for (const auto& [cell, count] : own) {
      const auto [place, is_new] = places.emplace(cell, places.size());
      if (is_new) surveys.cells.push_back(cells[cell]);
      counts.emplace_back(place->second, count);
    }
  }
  return surveys;
}

/// One model at one mass, and its two rates in each cell.
struct CellRates {
  FractionLikelihood blank;
  std::vector<std::pair<double, double>> rates{};
};

CellRates rates_in(const std::vector<DurationCell>& cells, const WeightedModel& model,
                   double log_mass, double background_error) {
  const SurveyResponse& response = model.response;
  CellRates found{
      {response.expected_events(log_mass), response.stellar_events(), background_error}};
  found.blank.multiply(std::log(model.weight));
  for (const auto& [field, log_that] : cells)
    found.rates.emplace_back(response.events_per_day(field, log_that, log_mass),
                             response.stellar_events_per_day(field, log_that));
  return found;
}

double quantile_among(const std::vector<double>& sorted, double share) {
  const double place = share * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                   place - static_cast<double>(below));
}

}  // namespace

Band expected_limits(const SurveyResponse& truth, std::span<const WeightedModel> models,
                     const std::vector<double>& masses, const ExpectedRequest& request,
                     const Sampling& sampling, const Monitor& monitor) {
  const SimulatedSurveys surveys = simulate_surveys(truth, request, sampling.seed, monitor);
  Band band;
  for (std::size_t m = 0; m < masses.size(); ++m) {
    std::vector<CellRates> all;
    for (const WeightedModel& model : models)
      all.push_back(rates_in(surveys.cells, model, std::log(masses[m]), request.background_error));
    std::vector<double> limits(surveys.counts.size());
    in_parallel(limits.size(), sampling.threads, monitor.part(m, masses.size()),
                [&](std::size_t survey, const Monitor& /*own*/) {
                  std::vector<FractionLikelihood> likelihoods;
                  for (const CellRates& model : all) {
                    FractionLikelihood& own = likelihoods.emplace_back(model.blank);
                    for (const auto& [cell, count] : surveys.counts[survey])
                      own.add(model.rates[cell].first, model.rates[cell].second, count);
                  }
                  limits[survey] = limit_over_models(likelihoods, request.confidence,
                                                     1e-5 * (1 - request.confidence))
                                       .fraction;
                });
    std::ranges::sort(limits);
    band.low.push_back(quantile_among(limits, 0.16));
    band.median.push_back(quantile_among(limits, 0.5));
    band.high.push_back(quantile_among(limits, 0.84));
  }
  return band;
}

}  // namespace machosim
