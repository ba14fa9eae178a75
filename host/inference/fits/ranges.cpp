#include "host/inference/fits/ranges.h"

#include <algorithm>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

/// The last valid value of number `i`, on the way out from `values`.
double edge_of(const Parameters& parameters, std::vector<double> values, std::size_t i,
               double direction) {
  double inside = values[i];
  const auto is_valid = [&](double value) {
    values[i] = value;
    try {
      static_cast<void>(parameters.scene_at(values, 0));
      return true;
    } catch (const InputError&) {
      return false;
    }
  };
  double outside = inside;
  for (double step = std::max(std::abs(inside), 1e-3); is_valid(outside); step *= 2) {
    inside = outside;
    outside += direction * step;
  }
  if (inside * outside <= 0) (is_valid(0) ? inside : outside) = 0;
  for (int round = 0; round < 100 && std::abs(outside - inside) > 1e-11 * std::abs(inside) + 1e-30;
       ++round) {
    const double middle = (inside + outside) / 2;
    (is_valid(middle) ? inside : outside) = middle;
  }
  const double round_edge = parse_number(fmt::format("{:.9g}", inside)).value_or(inside);
  return is_valid(round_edge) ? round_edge : inside;
}

}  // namespace

Ranges::Ranges(const Parameters& parameters)
    : beta_(parameters.find("beta")), q_(parameters.find("q")) {
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    std::vector<double> values = parameters.start();
    if (i == beta_ && q_) values[*q_] = 1;
    widest_.push_back({edge_of(parameters, values, i, -1), edge_of(parameters, values, i, 1)});
  }
  if (beta_ && q_) widest_[*q_].low = flattest_q(widest_[*beta_].low);
  // Only β = 0 allows no core.
  if (const auto core = parameters.find("core_radius"); core && beta_)
    widest_[*core].low = std::max(widest_[*core].low, 1e-6);
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const auto [low, high, unit] = widest_[i];
    const double start = parameters.start()[i];
    if (high - low <= 1e-9 * std::abs(start) + 1e-20)
      throw InputError("{} cannot be free, since the rest of the model allows only {}.",
                       parameters.name(i), show(start));
    Scale& scale = scales_.emplace_back(Scale{high - low, 1.0 / 30});
    if (low >= 0 && (start > 0 || high > 10)) scale = {start > 0 ? start / 10 : 1, 0.15};
    scale.step = std::min(scale.step, (scale.of(high) - scale.of(low)) / 6);
  }
}

Allowed Ranges::given(std::size_t i, std::span<const double> values) const {
  Allowed range = widest_[i];
  if (!beta_ || !q_) return range;
  if (i == *q_) range.low = flattest_q(values[*beta_]);
  if (i == *beta_)
    range.high = std::clamp(2 * values[*q_] * values[*q_] - 1, range.low, range.high);
  return range;
}

}  // namespace machosim
