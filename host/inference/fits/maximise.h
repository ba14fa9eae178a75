// The maximum of a smooth, costly function of a few numbers, by NLopt's BOBYQA (Powell 2009).
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace machosim {

/// Each number runs from 0 to 1. `point` is the start, and becomes the best one found, to about a
/// thousandth of `steps`. It returns the value there.
double maximise_in_cube(const std::function<double(std::span<const double>)>& f,
                        std::vector<double>& point, const std::vector<double>& steps);

}  // namespace machosim
