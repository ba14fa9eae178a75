#include "host/model/curve.h"

#include <algorithm>
#include <cmath>

#include "host/support/errors.h"

namespace machosim {

double Curve::at(double where) const {
  if (!(where >= x.front() && where <= x.back())) return 0;
  const auto i =
      static_cast<std::size_t>(std::lower_bound(x.begin() + 1, x.end(), where) - x.begin());
  return std::lerp(y[i - 1], y[i], (where - x[i - 1]) / (x[i] - x[i - 1]));
}

Curve CurveBuilder::finish(const std::string& file) {
  constexpr std::size_t kMostRows = 100000;
  if (points_.size() > kMostRows) throw InputError("{} has more than {} rows.", file, kMostRows);
  std::stable_sort(points_.begin(), points_.end(),
                   [](const Point& a, const Point& b) { return a.x < b.x; });
  Curve curve;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (i == 0 || points_[i].x != points_[i - 1].x) {
      curve.x.push_back(points_[i].x);
      curve.y.push_back(points_[i].y);
    } else if (points_[i].y != points_[i - 1].y) {
      throw InputError("{}, lines {} and {}: one point has two values, {} and {}. Keep one.", file,
                       points_[i - 1].line, points_[i].line, points_[i - 1].y, points_[i].y);
    }
  }
  if (curve.x.size() < 2)
    throw InputError("{} needs at least two different rows of numbers.", file);
  if (*std::max_element(curve.y.begin(), curve.y.end()) == 0)
    throw InputError("{} is zero in every row.", file);
  return curve;
}

}  // namespace machosim
