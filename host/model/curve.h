#pragma once

#include <string>
#include <vector>

#include "host/io/text_table.h"

namespace machosim {

/// A function known at two or more points, with x rising.
struct Curve {
  std::vector<double> x, y;

  /// Linear between the points and zero outside them.
  [[nodiscard]] double at(double where) const;
};

/// Gathers a table's rows, in any order, into a curve.
class CurveBuilder {
 public:
  void add(const TextTable::Row& row, double x, double y) { points_.push_back({x, y, row.line()}); }

  /// Refuses two values at one x, fewer than two points and a curve that is zero throughout.
  Curve finish(const std::string& file);

 private:
  struct Point {
    double x, y;
    std::size_t line;
  };
  std::vector<Point> points_;
};

}  // namespace machosim
