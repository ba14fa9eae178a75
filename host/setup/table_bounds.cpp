#include "host/setup/table_bounds.h"

#include <algorithm>
#include <cmath>

namespace machosim {
namespace {

constexpr double kTableMargin = 1.001;  // for the kernels' rounding
constexpr std::size_t kSourcesPerBox = 16;

struct Span {
  double low = HUGE_VAL, high = -HUGE_VAL;

  void include(double start, double slope) {
    low = std::min({low, start, start + slope});
    high = std::max({high, start, start + slope});
  }
};

/// All that some neighbouring cells can give.
struct Box {
  Span distance, weight, mean_l, mean_b;
  double variance = 0;  ///< along the widest axis

  Box() = default;
  Box(const CellTable& table, std::size_t first, std::size_t count) {
    for (std::size_t cell = first; cell < first + count; ++cell) {
      const auto at = [&](kernel::CellField field) { return double{table(cell, field)}; };
      if (at(kernel::kWeight) == 0) continue;
      distance.include(at(kernel::kStart) + at(kernel::kStartRest), at(kernel::kCellWidth));
      weight.include(at(kernel::kWeight), at(kernel::kWeightSlope));
      mean_l.include(at(kernel::kMeanL), at(kernel::kMeanLSlope));
      mean_b.include(at(kernel::kMeanB), at(kernel::kMeanBSlope));
      const double l = at(kernel::kSpreadL);
      const double lb = at(kernel::kSpreadLB);
      const double widest =
          SkyGaussian{{}, l * l, l * lb, lb * lb + at(kernel::kSpreadB) * at(kernel::kSpreadB)}
              .widest();
      variance = std::max(variance, widest * widest);
    }
  }

  [[nodiscard]] bool is_empty() const { return weight.high <= 0; }
};

/// The largest |lens - x source|.
double widest_gap(Span lens, Span source, double near, double far) {
  return std::max(lens.high - std::min(near * source.low, far * source.low),
                  std::max(near * source.high, far * source.high) - lens.low);
}

void include_pair(const Box& lens, const Box& source, WeightBounds& bounds) {
  const double end = source.distance.high;
  if (lens.is_empty() || lens.distance.low >= end) return;
  const double near = std::max(lens.distance.low, 0.0) / end;
  const double far = std::min(lens.distance.high / source.distance.low, 1.0);
  // D (1 - D/S) rises with S, and peaks at D = S/2. A place is known to 1e-7 of its cell's width.
  const double peak = std::clamp(end / 2, lens.distance.low, lens.distance.high);
  const double einstein_square = peak * (1 - peak / end) + 1e-13 * end;
  const double l = widest_gap(lens.mean_l, source.mean_l, near, far);
  const double b = widest_gap(lens.mean_b, source.mean_b, near, far);
  const double speed =
      std::sqrt(l * l + b * b) +
      kernel::kLongestNormals * std::sqrt(lens.variance + far * far * source.variance);
  const double column = kTableMargin * lens.weight.high * source.weight.high;
  bounds.depth = std::max(bounds.depth, column * einstein_square);
  bounds.event = bounds.rate = std::max(bounds.rate, column * std::sqrt(einstein_square) * speed);
}

}  // namespace

WeightBounds bound_tables(const CellTable& lenses, const CellTable& sources, double distance) {
  std::vector<Box> boxes;
  for (std::size_t first = 0; first < sources.size(); first += kSourcesPerBox) {
    if (const Box box(sources, first, kSourcesPerBox); !box.is_empty()) boxes.push_back(box);
  }
  if (sources.size() == 0) {
    Box& one = boxes.emplace_back();
    one.distance = {distance, distance};
    one.weight = {1, 1};
    one.mean_l = one.mean_b = {0, 0};
  }
  WeightBounds bounds;
  for (std::size_t cell = 0; cell < lenses.size(); ++cell) {
    const Box lens(lenses, cell, 1);
    for (const Box& source : boxes) include_pair(lens, source, bounds);
  }
  return bounds;
}

double heaviest_weight(const CellTable& table) {
  return kTableMargin * Box(table, 0, table.size()).weight.high;
}

double fastest_speed(const CellTable& table) {
  const Box all(table, 0, table.size());
  return std::hypot(std::max(-all.mean_l.low, all.mean_l.high),
                    std::max(-all.mean_b.low, all.mean_b.high)) +
         kernel::kLongestNormals * std::sqrt(all.variance);
}

}  // namespace machosim
