#include "host/inference/fits/fisher.h"

#include <algorithm>
#include <array>

#include "host/inference/responses/survey_response.h"
#include "host/support/parallel.h"
#include "host/support/text.h"

namespace machosim {
namespace {

using Samples = std::vector<double>;  ///< of a function, at a line's nodes in ln t̂

/// Five points about a value, and their weights for its derivative.
struct Stencil {
  static constexpr int kPoints = 5;
  std::array<double, kPoints> values, weights;
};

/// At the edge of the valid range the points all lie on one side.
Stencil stencil_about(double value, double step, Allowed range) {
  const int room_below = static_cast<int>(std::min((value - range.low) / step, 4.0));
  const int room_above = static_cast<int>(std::min((range.high - value) / step, 4.0));
  const int first = -std::min(room_below, std::max(2, 4 - room_above));
  Stencil stencil{};
  double total = 0;
  for (int k = 0; k < Stencil::kPoints; ++k) {
    const int own = first + k;
    stencil.values.at(k) = std::clamp(value + own * step, range.low, range.high);
    if (own == 0) continue;
    double weight = 1 / (own * step);  // the slope of Lagrange's polynomial
    for (int other = first; other < first + Stencil::kPoints; ++other) {
      if (other != own && other != 0) weight *= other / static_cast<double>(other - own);
    }
    total += stencil.weights.at(k) = weight;
  }
  stencil.weights.at(-first) = -total;
  return stencil;
}

/// One line's part of the matrix.
class LineFisher {
 public:
  LineFisher(const Analysis& analysis, std::size_t line, const Samples& values)
      : analysis_(analysis),
        line_(line),
        values_(values),
        survey_(survey_at(analysis.parameters.start())),
        nodes_(survey_.duration_nodes(0, std::log(values[0]))),
        rates_(rates_of(survey_, values[0], values[1])) {}

  /// Each row has two stencils, of which the second is the finer.
  Fisher sum(const std::vector<std::array<Stencil, 2>>& stencils, const Monitor& monitor) const {
    std::vector<Samples> slopes;
    std::vector<Samples> errors;
    for (std::size_t row = 0; row < stencils.size(); ++row) {
      monitor.stop_if_interrupted();
      const Samples& fine = slopes.emplace_back(slope(row, stencils[row][1]));
      Samples& error = errors.emplace_back(slope(row, stencils[row][0]));
      std::transform(error.begin(), error.end(), fine.begin(), error.begin(), std::minus());
    }
    // The last row is that of ln b, the factor on the stars' rate.
    errors.emplace_back(nodes_.size());
    for (Samples& row = slopes.emplace_back(); const analytic::RuleNode& node : nodes_)
      row.push_back(survey_.stellar_events_per_day(0, node.place));
    return {{},
            products(slopes),
            products(errors),
            values_[1] * survey_.expected_events(std::log(values_[0])),
            survey_.stellar_events()};
  }

 private:
  [[nodiscard]] SurveyResponse survey_at(std::span<const double> free) const {
    const std::span all(analysis_.samples.efficiencies);
    return SurveyResponse(analysis_.parameters.scene_at(free, line_),
                          all.empty() ? all : all.subspan(line_, 1), {}, 1,
                          {values_[0] / 2, values_[0] * 2});
  }

  [[nodiscard]] Samples rates_of(const SurveyResponse& survey, double mass, double fraction) const {
    Samples rates;
    for (const analytic::RuleNode& node : nodes_)
      rates.push_back(fraction * survey.events_per_day(0, node.place, std::log(mass)) +
                      survey.stellar_events_per_day(0, node.place));
    return rates;
  }

  [[nodiscard]] Samples slope(std::size_t row, const Stencil& stencil) const {
    Samples slope(nodes_.size());
    if (row == 1) {  // λ is linear in f, and the stars would drown a difference at small f
      for (std::size_t n = 0; n < slope.size(); ++n)
        slope[n] = survey_.events_per_day(0, nodes_[n].place, std::log(values_[0]));
      return slope;
    }
    for (std::size_t k = 0; k < stencil.values.size(); ++k) {
      Samples moved = values_;
      moved[row] = stencil.values.at(k);
      if (moved == values_) continue;
      const Samples rates =
          row == 0 ? rates_of(survey_, moved[0], moved[1])
                   : rates_of(survey_at(std::span(moved).subspan(2)), moved[0], moved[1]);
      for (std::size_t n = 0; n < slope.size(); ++n)
        slope[n] += stencil.weights.at(k) * (rates[n] - rates_[n]);
    }
    return slope;
  }

  [[nodiscard]] Matrix products(const std::vector<Samples>& slopes) const {
    Matrix sums(slopes.size(), Samples(slopes.size()));
    const double peak = rates_.empty() ? 0 : std::ranges::max(rates_);
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      if (!(rates_[n] > 1e-14 * peak)) continue;  // the fitted spectrum is only rounding there
      for (std::size_t a = 0; a < slopes.size(); ++a) {
        for (std::size_t b = 0; b < slopes.size(); ++b)
          sums[a][b] += nodes_[n].weight / rates_[n] * (slopes[a][n] * slopes[b][n]);
      }
    }
    return sums;
  }

  const Analysis& analysis_;
  std::size_t line_;
  const Samples& values_;
  SurveyResponse survey_;
  std::vector<analytic::RuleNode> nodes_;
  Samples rates_;
};

/// Schur's complement of the last row, which has a normal prior of that width.
void integrate_out_background(Fisher& fisher, double error) {
  const Samples last = fisher.information.back();
  const double share = error * error / (1 + error * error * last.back());
  for (Matrix* const matrix : {&fisher.information, &fisher.noise}) {
    matrix->pop_back();
    for (Samples& row : *matrix) row.pop_back();
  }
  for (std::size_t a = 0; a < fisher.values.size(); ++a) {
    for (std::size_t b = 0; b < fisher.values.size(); ++b)
      fisher.information[a][b] -= share * (last[a] * last[b]);
  }
}

}  // namespace

Fisher fisher_matrix(const Analysis& analysis, const Ranges& ranges, const Monitor& monitor) {
  const Parameters& parameters = analysis.parameters;
  const Scene scene = parameters.scene_at(parameters.start());
  Samples values{std::exp(log_mass_of(scene.model.masses)), scene.model.halo_fraction};
  if (const auto* const single = std::get_if<SingleMass>(&scene.model.masses))
    values[0] = single->mass;
  std::vector<std::array<Stencil, 2>> stencils;
  const auto add_stencils = [&](double value, double step, Allowed range) {
    stencils.push_back(
        {stencil_about(value, step, range), stencil_about(value, 0.6 * step, range)});
  };
  for (const double value : values) add_stencils(value, 0.04 * value, {0, HUGE_VAL});
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const double value = values.emplace_back(parameters.start()[i]);
    const Allowed range = ranges.given(i, parameters.start());
    const Scale& scale = ranges.scale(i);
    const double step = std::min(scale.value_at(scale.of(value) + scale.step / 8) - value,
                                 (range.high - range.low) / 6);
    if (!(step > 1e-9 * std::abs(value)))
      throw InputError("{} has no room to vary about {}.", parameters.name(i), show(value));
    add_stencils(value, step, range);
  }

  const Matrix zero(values.size() + 1, Samples(values.size() + 1));
  Fisher total{values, zero, zero};
  make_in_order(
      scene.sightlines.size(), analysis.sampling.threads, 64, monitor,
      [&](std::size_t line, const Monitor& own) {
        return LineFisher(analysis, line, values).sum(stencils, own);
      },
      [&](std::size_t /*line*/, const Fisher& part) {
        total.dark_events += part.dark_events;
        total.stellar_events += part.stellar_events;
        for (std::size_t a = 0; a < zero.size(); ++a) {
          for (std::size_t b = 0; b < zero.size(); ++b) {
            total.information[a][b] += part.information[a][b];
            total.noise[a][b] += part.noise[a][b];
          }
        }
      });
  integrate_out_background(total, analysis.background_error);
  return total;
}

}  // namespace machosim
