#include "host/model/mass_function.h"

#include <algorithm>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

/// Narrower than this, a range of masses is one mass to single precision.
constexpr double kNarrowest = 1.00001;

bool is_mass(const Heading& h) { return h.is({"m", "mass", "msun", "mpbh", "lensmass"}); }
bool is_psi(const Heading& h) { return h.is({"psi", "psim", "massfunction"}); }

double parameter(std::string_view name, std::string_view text, Allowed allowed) {
  return checked_number(fmt::format("--mass-function's {}", name), text, allowed);
}

/// The columns of m and ψ. Of two columns, one name settles both.
std::pair<std::size_t, std::size_t> find_columns(const TextTable& table) {
  const auto mass = table.find(is_mass);
  const auto psi = table.find(is_psi);
  if (mass && psi) return {*mass, *psi};
  const std::vector<std::size_t> columns = table.filled_columns();
  // dN/dm, or anything per logarithm of mass, would be misread as ψ without a sign.
  const bool other_measure =
      std::any_of(table.headings().begin(), table.headings().end(), [](const Heading& h) {
        return h.key.starts_with("dn") || h.key.find("dl") != std::string::npos;
      });
  if (columns.size() != 2 || other_measure) {
    throw InputError(
        "--mass-function file:{} needs the columns m and psi, with psi dm the share of the mass in "
        "dm. Name them in a header.",
        table.name());
  }
  if (mass == columns[1] || psi == columns[0]) return {columns[1], columns[0]};
  return {columns[0], columns[1]};
}

}  // namespace

Curve parse_mass_table(const std::string& name, std::string bytes) {
  const TextTable table(name, std::move(bytes),
                        [](const Heading& h) { return is_mass(h) || is_psi(h); });
  const auto columns = find_columns(table);
  CurveBuilder builder;
  table.for_each_row([&](const TextTable::Row& row) {
    const double mass = row.quantity(columns.first, "msun");
    if (!kMasses.holds(mass)) {
      row.refuse(columns.first,
                 fmt::format("is out of range. Use {}; for logarithms, name the column log10_m",
                             kMasses.text()));
    }
    const double psi = row.quantity(columns.second, "");
    if (psi < 0)
      row.refuse(columns.second, "is negative. For logarithms, name the column log10_psi");
    builder.add(row, mass, psi);
  });
  Curve curve = builder.finish(name);
  if (curve.x.back() < kNarrowest * curve.x.front()) {
    throw InputError("{} spans too narrow a range of masses. Use --mass.", name);
  }
  const double peak = *std::max_element(curve.y.begin(), curve.y.end());
  for (double& psi : curve.y) psi /= peak;  // first, so that the area cannot overflow
  double area = 0;
  for (std::size_t i = 1; i < curve.x.size(); ++i) {
    area += (curve.x[i] - curve.x[i - 1]) * (curve.y[i] + curve.y[i - 1]) / 2;
  }
  for (double& psi : curve.y) psi /= area;
  return curve;
}

MassFunction read_mass_function(const Options& options) {
  options.exclusive({"mass", "mass-function"});
  const auto spec = options.text("mass-function");
  if (!spec) return SingleMass{options.number("mass", kMasses).value_or(1)};

  const std::size_t colon = std::min(spec->find(':'), spec->size());
  const std::string kind = lower_case(trim(spec->substr(0, colon)));
  const std::string rest = spec->substr(std::min(colon + 1, spec->size()));
  const std::vector<std::string> parts = split(rest, ',');
  if (kind == "file" && !rest.empty()) {
    return options.files().parsed("masses " + rest, [&] {
      return TabulatedMasses{
          std::make_shared<Curve>(parse_mass_table(rest, options.files().read(rest)))};
    });
  }
  if (kind == "lognormal" && parts.size() == 2) {
    return Lognormal{parameter("MC", parts[0], kMasses), parameter("SIGMA", parts[1], {1e-6, 5})};
  }
  if (kind == "powerlaw" && parts.size() == 3) {
    const PowerLaw law{parameter("ALPHA", parts[0], {-10, 10}), parameter("MIN", parts[1], kMasses),
                       parameter("MAX", parts[2], kMasses)};
    if (law.high < kNarrowest * law.low) {
      throw InputError("--mass-function {}: MAX must lie above MIN.", excerpt(*spec));
    }
    return law;
  }
  throw InputError(
      "--mass-function '{}' is not known. Use lognormal:MC,SIGMA, powerlaw:ALPHA,MIN,MAX or "
      "file:PATH.",
      excerpt(*spec));
}

}  // namespace machosim
