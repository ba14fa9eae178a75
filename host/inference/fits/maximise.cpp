#include "host/inference/fits/maximise.h"

#include <nlopt.h>

#include <exception>
#include <memory>

#include "host/support/errors.h"

namespace machosim {
namespace {

/// No exception may pass through C.
struct Objective {
  const std::function<double(std::span<const double>)>& f;
  nlopt_opt search;
  std::exception_ptr failure{};

  static double call(unsigned size, const double* point, double* /*gradient*/, void* data) {
    auto& self = *static_cast<Objective*>(data);
    try {
      return self.f({point, size});
    } catch (...) {
      self.failure = std::current_exception();
      nlopt_force_stop(self.search);
      return 0;
    }
  }
};

}  // namespace

double maximise_in_cube(const std::function<double(std::span<const double>)>& f,
                        std::vector<double>& point, const std::vector<double>& steps) {
  if (point.empty()) return f(point);
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> search(
      nlopt_create(NLOPT_LN_BOBYQA, static_cast<unsigned>(point.size())), nlopt_destroy);
  if (!search) throw std::bad_alloc();
  Objective objective{f, search.get()};
  std::vector<double> tolerances = steps;
  for (double& tolerance : tolerances) tolerance /= 1000;
  nlopt_set_max_objective(search.get(), Objective::call, &objective);
  nlopt_set_lower_bounds1(search.get(), 0);
  nlopt_set_upper_bounds1(search.get(), 1);
  nlopt_set_initial_step(search.get(), steps.data());
  nlopt_set_xtol_abs(search.get(), tolerances.data());
  nlopt_set_maxeval(search.get(), 1000 * static_cast<int>(point.size()));
  double best = 0;
  const nlopt_result status = nlopt_optimize(search.get(), point.data(), &best);
  if (objective.failure) std::rethrow_exception(objective.failure);
  // Rounding ends a search on a function that is flat, or already at its peak.
  if ((status < 0 && status != NLOPT_ROUNDOFF_LIMITED) || status == NLOPT_MAXEVAL_REACHED)
    throw RunError("the fit did not converge. Free fewer numbers, or start them nearer.");
  return best;
}

}  // namespace machosim
