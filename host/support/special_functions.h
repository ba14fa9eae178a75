// Boost.Math's special functions for doubles. They are compiled here once, since each file that
// includes Boost's own headers takes seconds longer to build.
#pragma once

namespace machosim::special {

/// Γ(x)/Γ(x + delta), with no overflow at large x.
double tgamma_delta_ratio(double x, double delta);

double lgamma(double x);

/// The regularised incomplete gamma functions: the lower one, and 1 minus it.
double gamma_p(double a, double x);
double gamma_q(double a, double x);

/// The regularised incomplete beta function.
double ibeta(double a, double b, double x);

/// Carlson's symmetric elliptic integrals.
double carlson_rf(double x, double y, double z);
double carlson_rg(double x, double y, double z);
double carlson_rj(double x, double y, double z, double p);

/// The t that Student's variate exceeds in size with the given chance.
double students_t_limit(double degrees_of_freedom, double chance);

}  // namespace machosim::special
