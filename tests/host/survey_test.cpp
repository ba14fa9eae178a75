#include "host/catalog/generator.h"
#include "host/inference/fits/likelihood.h"
#include "host/inference/fits/model_free.h"
#include "host/inference/limits/poisson_limit.h"
#include "tests/support.h"

namespace machosim {
namespace {

constexpr const char* kSurvey = "--halo standard --efficiency efficiency --exposure 1e8";

// With no background these are the classical limits, tabulated by the Particle Data Group.
TEST(SignalLimit, MatchesTheTables) {
  EXPECT_THAT(signal_limit(0, 0, 0.95), Near(-std::log(0.05), 1e-12));
  EXPECT_NEAR(signal_limit(1, 0, 0.95), 4.74, 0.005);
  EXPECT_NEAR(signal_limit(10, 0, 0.90), 15.41, 0.005);
}

TEST(SignalLimit, SolvesItsEquationWithAnyBackground) {
  EXPECT_THAT(signal_limit(0, 1e6, 0.95), Near(-std::log(0.05), 1e-8));
  for (const double background : {0.5, 30.0, 5000.0}) {
    const double s = signal_limit(1, background, 0.95);
    EXPECT_THAT(std::exp(-s) * (1 + s + background) / (1 + background), Near(0.05, 1e-9));
  }
}

TEST(Survey, ScanningTheMassScaleIsChangingTheMassFunction) {
  const std::string lognormal = kSurvey + std::string(" --mass-function lognormal:");
  const SurveyResponse survey(scene_of(lognormal + "3,0.8"));
  const Scene lighter = scene_of(lognormal + "0.02,0.8");
  EXPECT_THAT(survey.expected_events(std::log(0.02)),
              Near(1e8 * predict(lognormal + "0.02,0.8")
                             .detected_rate(lighter.sightlines[0].survey.efficiency()),
                   1e-8));
}

TEST(Survey, FieldsAddUp) {
  const auto expected = [](const std::string& targets) {
    return SurveyResponse(scene_of(kSurvey + (" --target " + targets))).expected_events(0);
  };
  EXPECT_THAT(expected("lmc,smc"), Near(expected("lmc") + expected("smc"), 1e-14));
}

TEST(Survey, APerfectOneSeesTheWholeRate) {
  EXPECT_THAT(predict("--halo nfw").detected_rate({{-20, 30}, {1, 1}}),
              Near(1.235959335e-06, 1e-8));
}

TEST(ModelFree, EachEventStandsForOneOverItsEfficiency) {
  Scene scene = scene_of(kSurvey);
  const Curve efficiency{{std::log(36.525), std::log(365.25), 9}, {0.1, 0.5, 0.5}};
  scene.sightlines[0].survey.kind =
      TableSurvey{std::make_shared<Efficiency>(Efficiency{efficiency})};
  const ModelFree free =
      model_free_estimates(SurveyResponse(scene), {{0, 365.25}, {0, 36.525}}, {});
  EXPECT_THAT(free.rate, Near(12e-8, 1e-14));
  EXPECT_THAT(free.optical_depth, Near(3e-8 * std::numbers::pi / 4, 1e-14));
  // The paper's footnote, as printed.
  EXPECT_THAT(
      free.eta,
      Near(std::pow(4 / std::numbers::pi, 1.5) * 12 * 1e4 * std::pow(3, -1.5) / 3850, 1e-14));
}

// Of 600 intervals, 410 should hold the truth, give or take 11.4. The margin is five of those: a
// false alarm has the chance 1e-6.
TEST(Fit, IntervalsHoldTheTruthAsOftenAsTheyShould) {
  constexpr int kSurveys = 600;
  const Scene truth = scene_of(kSurvey + std::string(" --mass 0.3 --halo-fraction 0.4"));
  const Sightline& line = truth.sightlines[0];
  const double mean = 1e8 * analytic::predict(truth.model, line).rate;
  const SurveyResponse survey(scene_of(kSurvey));
  int mass_held = 0;
  int fraction_held = 0;
  for (int seed = 0; seed < kSurveys; ++seed) {
    std::vector<ObservedEvent> events;
    generate_events(truth.model, line, seed, {}, poisson_count(mean, line, seed), *fastest_cpu(),
                    [&](const LensingEvent& event) {
                      if (event.detected) events.push_back({0, event.t_hat});
                    });
    const Fit fit = Likelihood(survey, events).maximise();
    mass_held += fit.mass.low <= 0.3 && 0.3 <= fit.mass.high ? 1 : 0;
    fraction_held += fit.halo_fraction.low <= 0.4 && 0.4 <= fit.halo_fraction.high ? 1 : 0;
  }
  std::cout << "held the mass " << mass_held << " and the fraction " << fraction_held << " times\n";
  EXPECT_NEAR(mass_held, 0.6827 * kSurveys, 57);
  EXPECT_NEAR(fraction_held, 0.6827 * kSurveys, 57);
}

}  // namespace
}  // namespace machosim
