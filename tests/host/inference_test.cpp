#include <numeric>

#include "host/catalog/generator.h"
#include "host/inference/fits/covariance.h"
#include "host/inference/fits/free_fit.h"
#include "host/inference/limits/poisson_limit.h"
#include "tests/support.h"

namespace machosim {
namespace {

// With one event, L ∝ (s + b) exp(-s), whose tail beyond s is (1 + s + b) exp(-s).
TEST(FractionLikelihood, ItsLimitSolvesTheClosedForm) {
  for (const double stars : {1e-9, 0.3, 1.0, 50.0}) {
    for (const double confidence : {0.01, 0.95, 0.999999999}) {
      FractionLikelihood likelihood(7, stars, 0);
      likelihood.add(7, stars);
      const double s = likelihood.signal_limit(confidence);
      EXPECT_THAT(std::exp(-s) * (1 + s + stars) / (1 + stars), Near(1 - confidence, 1e-8));
    }
  }
}

// If durations cannot tell stars from dark lenses, it is the limit on a count with a background.
TEST(FractionLikelihood, ItsLimitOnAlikeEventsIsPoissons) {
  for (const std::size_t count : {2, 30, 3000}) {
    for (const double share : {0.01, 0.9, 1.5}) {
      const double stars = share * static_cast<double>(count);
      FractionLikelihood in_fraction(2, stars, 0);
      in_fraction.add(2, stars, static_cast<double>(count));
      EXPECT_THAT(in_fraction.signal_limit(0.9), Near(signal_limit(count, stars, 0.9), 1e-8));
    }
  }
}

/// Surveys of the LMC and the SMC, whose events come from the kernels and not from the quadratures.
class SimulatedSurveys {
 public:
  explicit SimulatedSurveys(Options options) : options_(std::move(options)) {
    options_.set("target", "lmc,smc");
    options_.set("efficiency", "e");
    options_.set("lenses", "mw-thin-disk,lmc-disk");
    options_.set("observer-velocity", "0,0,0");
    options_.set("set", "lmc-disk.velocity=0,0,0");
    options_.files().provide("e", "t_E,efficiency\n1,0.05\n10,0.3\n100,0.45\n1000,0.1\n");
    truth_ = read_scene(options_);
    for (const Sightline& line : truth_.sightlines) {
      std::vector<double> rates;
      for (const Lenses& lenses : truth_.model.parts())
        rates.push_back(analytic::predict(lenses, line).rate);
      means_.push_back(line.survey.exposure.value_or(0) *
                       std::accumulate(rates.begin(), rates.end(), 0.0));
      sources_.emplace_back(truth_.model, line, 1, Season(), rates);
    }
  }

  [[nodiscard]] const Options& options() const { return options_; }

  std::vector<ObservedEvent> next() {
    std::vector<ObservedEvent> events;
    for (std::size_t field = 0; field < means_.size(); ++field) {
      const Sightline& line = truth_.sightlines[field];
      std::vector<DrawnEvent> drawn(poisson_count(means_[field], line, ++seed_));
      sources_[field].draw(*cpu_, drawn, 100000);
      for (const DrawnEvent& own : drawn) {
        const LensingEvent event = sources_[field].build(own);
        if (event.detected) events.push_back({field, event.t_hat});
      }
    }
    return events;
  }

 private:
  Options options_;
  Scene truth_;
  std::vector<double> means_;
  std::deque<EventSource> sources_;
  std::unique_ptr<kernel::Backend> cpu_ = fastest_cpu();
  std::uint64_t seed_ = 0;
};

// At a coverage of 95%, 1,000 limits miss 50 ± 6.9 times. More than 85 has the chance 1e-6.
TEST(SimulatedSurveys, TheLimitCoversTheTruth) {
  for (const double fraction : {0.002, 0.01, 0.05}) {
    SimulatedSurveys surveys(
        {{"exposure", "1e9"}, {"mass", "0.3"}, {"halo-fraction", show(fraction)}});
    const SurveyResponse survey(read_scene(surveys.options()));
    int missed = 0;
    for (int i = 0; i < 1000; ++i) {
      const FractionLikelihood in_fraction =
          Likelihood(survey, surveys.next()).at_mass(std::log(0.3));
      missed += in_fraction.signal_limit(0.95) / in_fraction.expected() < fraction ? 1 : 0;
    }
    std::cout << fraction * survey.expected_events(std::log(0.3)) << " dark and "
              << survey.stellar_events() << " stellar events: missed " << missed << " times\n";
    EXPECT_LE(missed, 85);
  }
}

// The scatter of 300 values has the relative error 0.041, and their mean 0.058 of the scatter. Each
// margin is five of those, for a false alarm of 1e-6.
TEST(SimulatedSurveys, TheFittedQScattersAsForecast) {
  constexpr int kSurveys = 300;
  SimulatedSurveys surveys(
      {{"exposure", "1.5e9"}, {"mass", "0.5"}, {"halo-fraction", "0.5"}, {"q", "0.85"}});
  Analysis analysis{Parameters(read_inputs(surveys.options()), {"q"})};
  const Parameters& parameters = analysis.parameters;
  const double forecast = covariance_of(fisher_matrix(analysis, Ranges(parameters))).errors[2];
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < kSurveys; ++i) {
    analysis.events = surveys.next();
    const double error = FreeFit(analysis, parameters.start()).best()[0] - 0.85;
    sum += error;
    squares += error * error;
  }
  const double scatter = std::sqrt(squares / kSurveys);
  std::cout << "forecast " << forecast << ", scatter " << scatter << ", bias " << sum / kSurveys
            << "\n";
  EXPECT_THAT(scatter, Near(forecast, 0.205));
  EXPECT_NEAR(sum / kSurveys, 0, 0.29 * forecast);
}

}  // namespace
}  // namespace machosim
