// machosim's public C++ interface. Link to machosim::machosim, from find_package(machosim).
#pragma once

#include <map>
#include <string>
#include <vector>

#define MACHOSIM_EXPORT __attribute__((visibility("default")))

namespace machosim {
inline namespace v1 {

/// Options as the command line has them, without the dashes: {{"halo", "nfw"}, {"samples", "1e8"}}.
using Settings = std::map<std::string, std::string>;

struct Measurement {
  double value;
  double error;  ///< one standard error
  double analytic;
};

/// Along one line of sight.
struct Rates {
  std::string target;
  Measurement optical_depth;
  Measurement rate;       ///< per star and year
  Measurement mean_that;  ///< days
  bool passed;            ///< whether it agrees with its quadrature
};

// Bad input throws std::invalid_argument, and work that cannot finish std::runtime_error.

/// `machosim run`.
MACHOSIM_EXPORT std::vector<Rates> run(const Settings& settings);

/// Any command, such as "limits" or "campaign run". Returns what it prints with --json, with its
/// notes under "notes".
MACHOSIM_EXPORT std::string call(const std::string& command, const Settings& settings);

}  // namespace v1
}  // namespace machosim
