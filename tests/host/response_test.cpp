// Responses that are sampled on a log, and a background that is not known exactly.
#include <iostream>
#include <numbers>
#include <random>

#include "host/catalog/generator.h"
#include "host/inference/analysis.h"
#include "tests/support.h"

namespace machosim {
namespace {

/// Events of three kinds: their dark rate, their background's, and how many there are.
using Kinds = std::array<std::array<double, 3>, 3>;

/// ln L by the midpoint rule in ln b, with no shortcuts.
double brute_force(const Kinds& kinds, double signal, double background, double error) {
  constexpr int kSteps = 80000;
  std::vector<double> logs;
  for (int i = 0; i < kSteps; ++i) {
    const double z = 80 * (i + 0.5) / kSteps - 40;
    const double b = std::exp(error * z);
    double& sum = logs.emplace_back(-z * z / 2 - signal - b * background);
    for (const auto& [dark, stellar, events] : kinds)
      sum += events * std::log(signal * dark + b * stellar);
  }
  const double highest = std::ranges::max(logs);
  double total = 0;
  for (const double value : logs) total += std::exp(value - highest);
  return highest + std::log(total * 80 / kSteps / std::sqrt(2 * std::numbers::pi));
}

TEST(UncertainBackground, ItsIntegralIsBruteForces) {
  for (const double size : {1.0, 30.0, 3000.0}) {
    for (const double error : {0.01, 0.2, 2.0}) {
      const Kinds kinds{{{0.6, 0.3 * size, size}, {0.3, 1.7 * size, 2 * size}, {0.1, 0, 1}}};
      FractionLikelihood likelihood(1, 2 * size, error);
      for (const auto& [dark, stellar, events] : kinds) likelihood.add(dark, stellar, events);
      for (const double signal : {0.01 * size, size, 4 * size})
        EXPECT_NEAR(likelihood.at(signal), brute_force(kinds, signal, 2 * size, error), 1e-4)
            << size << " " << error;
    }
  }
}

// The quadratures' Gaussian spectrum is stood in for by a formula, and the counts have no noise.
TEST(SampledEfficiency, ItFindsAnEfficiencyThatChangesWithMass) {
  const auto truth = [](double log_that, double log_mass) {
    return 0.8 / (1 + std::exp(-2 * (log_that - 3 + 0.2 * log_mass))) /
           (1 + std::exp(-log_mass - 2));
  };
  std::vector<SampledEfficiency::Sample> samples;
  for (int log_mass = -3; log_mass <= 3; ++log_mass) {
    auto& sample = samples.emplace_back(SampledEfficiency::Sample{1.0 * log_mass, 1000000});
    for (int bin = 0; bin < SampledEfficiency::kBins; ++bin) {
      const double z = SampledEfficiency::centre_of(bin);
      sample.expected[bin] = 6e4 * std::exp(-std::pow(z - 4 - log_mass / 2.0, 2));
      const double count = std::round(sample.expected[bin] * truth(z, log_mass));
      sample.detected[bin] = {count, count};
    }
  }
  const SampledEfficiency found(samples, 1, 1);
  for (const double log_mass : {-1.7, 0.0, 0.5, 1.9}) {
    for (const double offset : {-1.2, 0.03, 1.0}) {
      const double z = 4 + log_mass / 2 + offset;
      EXPECT_THAT(SampledEfficiency::AtMass(found, log_mass)(z), Near(truth(z, log_mass), 0.01));
    }
  }
}

// The events come from the kernels, with finite sources and parallax, and the stars' rate is off by
// a factor from its prior. At a coverage of 95%, 400 limits miss 20 ± 4.4 times. More than 43 has
// the chance 1e-6.
TEST(SimulatedSurveys, OnALogTheLimitCoversTheTruthThoughTheStarsAreUncertain) {
  constexpr double kError = 0.3;
  constexpr int kSurveys = 400;
  const Options options{{"cadence", "3"},        {"season", "240"},         {"years", "3"},
                        {"depth", "22"},         {"magnitude", "20"},       {"min-chi2", "100"},
                        {"min-run", "3"},        {"stars", "1e9"},          {"mass", "0.2"},
                        {"source-radius", "30"}, {"lenses", "mw-thin-disk"}};
  Analysis analysis{
      Parameters(read_inputs(options), {}), {}, kError, {{.samples = 200000}, 1, {fastest_cpu()}}};
  analysis.sample({}, Allowed{0.2, 0.2}, {});
  const SurveyResponse survey = analysis.response_at({});
  const Sightline& line = survey.scene().sightlines[0];
  const Model& model = survey.scene().model;
  std::mt19937_64 random(2);
  std::uint64_t seed = 0;
  for (const double fraction : {0.005, 0.04}) {
    std::deque<EventSource> sources;
    std::vector<double> means;
    for (const Lenses& lenses : model.parts()) {
      sources.emplace_back(model, line, 1000 + seed, line.survey.observing().season,
                           std::vector{lenses.dark ? 1.0 : 0, lenses.dark ? 0 : 1.0});
      means.push_back(3e9 * analytic::predict(lenses, line).rate);
    }
    int missed = 0;
    int missed_if_certain = 0;
    for (int i = 0; i < kSurveys; ++i) {
      const std::array factors{fraction, std::exp(kError * std::normal_distribution()(random))};
      std::vector<ObservedEvent> events;
      for (std::size_t part = 0; part < 2; ++part) {
        std::vector<DrawnEvent> drawn(poisson_count(factors.at(part) * means[part], line, ++seed));
        sources[part].draw(*analysis.sampling.backends[0], drawn, 100000);
        for (const DrawnEvent& own : drawn) {
          if (own.judgement.is_detected) events.push_back({0, sources[part].build(own).t_hat});
        }
      }
      const auto misses = [&](double error) {
        const FractionLikelihood at_mass = Likelihood(survey, events, error).at_mass(std::log(0.2));
        return at_mass.signal_limit(0.95) / at_mass.expected() < fraction ? 1 : 0;
      };
      missed += misses(kError);
      missed_if_certain += misses(0);
    }
    std::cout << fraction * survey.expected_events(std::log(0.2)) << " dark and "
              << survey.stellar_events() << " stellar events: missed " << missed << " times, or "
              << missed_if_certain << " with the stars taken for certain\n";
    EXPECT_LE(missed, 43);
  }
}

}  // namespace
}  // namespace machosim
