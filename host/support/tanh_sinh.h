// A fixed tanh-sinh rule, for short inner integrals whose integrand is singular at an end. They are
// taken millions of times, and an adaptive rule would make their sum a rough function.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

namespace machosim {

/// With 6 kSteps + 1 nodes. 4 steps give about 1e-9; a peak a thousandth as wide needs 8.
template <int kSteps, class Function>
double tanh_sinh(const Function& f, double low, double high) {
  struct Node {
    double margin, weight;  ///< the distance from either end, over the whole
  };
  static const std::vector<Node> nodes = [] {
    std::vector<Node> all;
    for (int i = 0; i <= 3 * kSteps; ++i) {
      const double t = static_cast<double>(i) / kSteps;
      const double margin = 1 / (1 + std::exp(std::numbers::pi * std::sinh(t)));
      all.push_back({margin, std::numbers::pi * std::cosh(t) * margin * (1 - margin) / kSteps});
    }
    all[0].weight /= 2;  // the middle node is taken from both ends
    return all;
  }();
  const double width = high - low;
  double sum = 0;
  for (const Node& node : nodes)
    sum += node.weight * (f(low + node.margin * width) + f(high - node.margin * width));
  return sum * width;
}

}  // namespace machosim
