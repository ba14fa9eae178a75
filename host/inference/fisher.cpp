#include "host/inference/fisher.h"

#include <algorithm>
#include <array>

#include "host/inference/survey.h"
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

/// With ε in the weights, for an integral over t̂.
std::vector<analytic::RuleNode> duration_nodes(const Sightline& line) {
  constexpr double kWidestPiece = 0.15;
  const Curve& efficiency = *line.efficiency;
  std::vector<analytic::RuleNode> nodes;
  for (std::size_t row = 1; row < efficiency.x.size(); ++row) {
    const double width = efficiency.x[row] - efficiency.x[row - 1];
    const int pieces = static_cast<int>(std::ceil(width / kWidestPiece));
    for (int piece = 0; piece < pieces; ++piece) {
      for (const analytic::RuleNode& node : analytic::gauss_rule(4)) {
        const double place = efficiency.x[row - 1] + width * (piece + node.place) / pieces;
        nodes.push_back({place, node.weight * width / pieces * std::exp(place) *
                                    line.efficiency_factor * efficiency.at(place)});
      }
    }
  }
  return nodes;
}

/// One line's part of the matrix.
class LineFisher {
 public:
  LineFisher(const Parameters& parameters, std::size_t line, const Samples& values)
      : parameters_(parameters),
        line_(line),
        values_(values),
        survey_(survey_at(parameters.start())),
        nodes_(duration_nodes(survey_.scene().sightlines[0])),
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
    return {{},
            products(slopes),
            products(errors),
            values_[1] * survey_.expected_events(std::log(values_[0])),
            survey_.stellar_events()};
  }

 private:
  [[nodiscard]] Survey survey_at(std::span<const double> free) const {
    return Survey(parameters_.scene_at(free, line_), {}, 1, {values_[0] / 2, values_[0] * 2});
  }

  [[nodiscard]] Samples rates_of(const Survey& survey, double mass, double fraction) const {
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
    const double peak = *std::max_element(rates_.begin(), rates_.end());
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      if (!(rates_[n] > 1e-14 * peak)) continue;  // the fitted spectrum is only rounding there
      for (std::size_t a = 0; a < slopes.size(); ++a) {
        for (std::size_t b = 0; b < slopes.size(); ++b)
          sums[a][b] += nodes_[n].weight / rates_[n] * (slopes[a][n] * slopes[b][n]);
      }
    }
    return sums;
  }

  const Parameters& parameters_;
  std::size_t line_;
  const Samples& values_;
  Survey survey_;
  std::vector<analytic::RuleNode> nodes_;
  Samples rates_;
};

}  // namespace

Fisher fisher_matrix(const Parameters& parameters, const Ranges& ranges, const Monitor& monitor,
                     int threads) {
  const Scene scene = parameters.scene_at(parameters.start());
  Samples values{std::exp(analytic::MassDensity(scene.model.masses).mean_log_mass()),
                 scene.model.halo_fraction};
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

  const Matrix zero(values.size(), Samples(values.size()));
  Fisher total{values, zero, zero};
  make_in_order(
      scene.sightlines.size(), threads, 64, monitor,
      [&](std::size_t line, const Monitor& own) {
        return LineFisher(parameters, line, values).sum(stencils, own);
      },
      [&](std::size_t /*line*/, const Fisher& part) {
        total.dark_events += part.dark_events;
        total.stellar_events += part.stellar_events;
        for (std::size_t a = 0; a < values.size(); ++a) {
          for (std::size_t b = 0; b < values.size(); ++b) {
            total.information[a][b] += part.information[a][b];
            total.noise[a][b] += part.noise[a][b];
          }
        }
      });
  return total;
}

}  // namespace machosim
