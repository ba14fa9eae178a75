#include "host/model/mass_function.h"

#include <algorithm>

#include "host/model/mass_table.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

double parameter(std::string_view name, std::string_view text, Allowed allowed) {
  return checked_number(fmt::format("--mass-function's {}", name), text, allowed);
}

}  // namespace

MassFunction read_mass_function(const Options& options) {
  options.exclusive({"mass", "mass-function"});
  const auto spec = options.text("mass-function");
  if (!spec) return SingleMass{options.number("mass", kMasses).value_or(1)};
  return parse_mass_function(*spec, options.files());
}

MassFunction parse_mass_function(const std::string& spec, InputFiles& files) {
  if (lower_case(trim(spec)) == "kroupa") return Kroupa{};
  const std::size_t colon = std::min(spec.find(':'), spec.size());
  const std::string kind = lower_case(trim(spec.substr(0, colon)));
  const std::string rest = spec.substr(std::min(colon + 1, spec.size()));
  const std::vector<std::string> parts = split(rest, ',');
  if (kind == "file" && !rest.empty()) {
    return files.parsed("masses " + rest, [&] {
      return TabulatedMasses{std::make_shared<Curve>(read_mass_table(files, rest))};
    });
  }
  if (kind == "lognormal" && parts.size() == 2) {
    return Lognormal{parameter("MC", parts[0], kMasses), parameter("SIGMA", parts[1], {1e-6, 5})};
  }
  if (kind == "powerlaw" && parts.size() == 3) {
    const PowerLaw law{parameter("ALPHA", parts[0], {-10, 10}), parameter("MIN", parts[1], kMasses),
                       parameter("MAX", parts[2], kMasses)};
    if (law.high < kNarrowestMassRange * law.low) {
      throw InputError("--mass-function {}: MAX must lie above MIN.", excerpt(spec));
    }
    return law;
  }
  throw InputError(
      "--mass-function '{}' is not known. Use lognormal:MC,SIGMA, powerlaw:ALPHA,MIN,MAX, kroupa "
      "or "
      "file:PATH.",
      excerpt(spec));
}

}  // namespace machosim
