#include "host/inference/limits/poisson_limit.h"

#include <boost/math/tools/roots.hpp>
#include <cmath>

#include "host/support/special_functions.h"

namespace machosim {
namespace {

/// ln P(≤ n | mean), which stays finite where the probability itself underflows.
double log_poisson_cdf(std::uint64_t observed, double mean) {
  const auto n = static_cast<double>(observed);
  const double direct = special::gamma_q(n + 1, mean);
  if (direct > 1e-200) return std::log(direct);
  double sum = 1;
  double term = 1;
  for (std::uint64_t k = observed; k > 0 && term > 1e-17; --k) {
    term *= static_cast<double>(k) / mean;
    sum += term;
  }
  return n * std::log(mean) - mean - special::lgamma(n + 1) + std::log(sum);
}

}  // namespace

double signal_limit(std::uint64_t observed, double background, double confidence) {
  const double target = log_poisson_cdf(observed, background) + std::log1p(-confidence);
  const auto excess = [&](double signal) {
    return log_poisson_cdf(observed, signal + background) - target;
  };
  const auto n = static_cast<double>(observed);
  const auto bracket = boost::math::tools::bisect(excess, 0.0, n + 20 * std::sqrt(n) + 100,
                                                  boost::math::tools::eps_tolerance<double>(48));
  return (bracket.first + bracket.second) / 2;
}

}  // namespace machosim
