#include "host/model/observing/log.h"

#include <algorithm>
#include <cmath>

#include "host/model/observing/log_table.h"
#include "host/model/observing/observing.h"
#include "host/model/observing/opsim.h"
#include "host/model/units.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

/// Rubin's field of view, in degrees from its centre.
constexpr double kFieldRadius = 1.75;

Log even_visits(const Options& options) {
  options.needs("cadence", "depth");
  const double step = *options.number("cadence", {1e-6, 1e5, "days"});
  const double season =
      options.number("season", {1e-3, units::kDaysPerYear, "days"}).value_or(HUGE_VAL);
  const double depth_flux = flux_of(*options.number("depth", kMagnitudes));
  const Season span = read_season(options, Season());
  const double days = span.years * units::kDaysPerYear;
  const double visits = (std::floor(span.years) * std::min(season, units::kDaysPerYear) +
                         std::min(season, std::fmod(days, units::kDaysPerYear))) /
                        step;
  if (visits > kMostVisits)
    throw InputError("--cadence {} gives {:.3g} visits. The limit is {}.", show(step), visits,
                     kMostVisits);
  Log log{{}};
  for (double count = 0; count * step < days;) {
    const double year = std::floor(count * step / units::kDaysPerYear);
    if (count * step - year * units::kDaysPerYear < season) {
      log.visits.push_back({span.start + count++ * step, depth_flux});
    } else {
      count = std::max(std::ceil((year + 1) * units::kDaysPerYear / step), count + 1);
    }
  }
  return log;
}

}  // namespace

double flux_of(double magnitude) { return std::pow(10, -0.4 * magnitude); }

std::vector<Visit> Log::toward(Galactic direction) const {
  if (pointings.empty()) return visits;
  const Vector n = IcrsFrame::toward(direction).n;
  const double radius = kFieldRadius * units::kRadiansPerDegree;
  std::vector<std::size_t> near;
  auto pointing = std::partition_point(pointings.begin(), pointings.end(), [&](const Pointing& p) {
    return p.direction[2] < n[2] - radius;
  });
  for (; pointing != pointings.end() && pointing->direction[2] <= n[2] + radius; ++pointing) {
    if (dot(pointing->direction, n) >= std::cos(radius)) near.push_back(pointing->visit);
  }
  std::sort(near.begin(), near.end());
  std::vector<Visit> found;
  found.reserve(near.size());
  for (const std::size_t visit : near) found.push_back(visits[visit]);
  return found;
}

std::string LogBuilder::complaint_of(const std::string& band) const {
  if (bands_.contains(band)) return "";
  const auto is_plain = [](unsigned char c) {
    return c < 128 && (std::isalnum(c) != 0 || c == '_');
  };
  if (band.empty() || band.size() > 16 || !std::all_of(band.begin(), band.end(), is_plain))
    return "is no band. Use 1 to 16 letters, digits or underscores";
  return bands_.size() < kMostBands
             ? ""
             : fmt::format("is one band more than the limit of {}", kMostBands);
}

void LogBuilder::add(Visit visit, const std::string& band, std::optional<Vector> pointing) {
  visit.band = bands_.try_emplace(band, static_cast<std::uint32_t>(bands_.size())).first->second;
  visits_.emplace_back(visit, pointing.value_or(Vector{}));
  has_pointings_ = pointing.has_value();
}

Log LogBuilder::finish() {
  Log log{{}, {}};
  std::vector<std::uint32_t> places(bands_.size());
  for (const auto& [name, band] : bands_) {
    places[band] = static_cast<std::uint32_t>(log.bands.size());
    log.bands.push_back(name);
  }
  for (auto& [visit, pointing] : visits_) visit.band = places[visit.band];
  std::sort(visits_.begin(), visits_.end());
  log.visits.reserve(visits_.size());
  for (const auto& [visit, pointing] : visits_) {
    if (has_pointings_) log.pointings.push_back({pointing, log.visits.size()});
    log.visits.push_back(visit);
  }
  std::sort(log.pointings.begin(), log.pointings.end(),
            [](const Pointing& a, const Pointing& b) { return a.direction[2] < b.direction[2]; });
  return log;
}

std::shared_ptr<const Log> read_log(const Options& options, double gamma) {
  options.exclusive({"log", "cadence"});
  options.needs("season", "cadence");
  options.needs("log-time", "log");
  std::string key = "log " + show(gamma);
  for (const char* const name : {"log", "log-time", "depth", "cadence", "season"})
    key += "\n" + options.text(name).value_or("");
  const auto file = options.text("log");
  if (!file) key += options.text("start").value_or("") + "\n" + options.text("years").value_or("");
  return options.files().parsed(key, [&] {
    if (!file) return std::make_shared<Log>(even_visits(options));
    return std::make_shared<Log>(is_database(options.files(), *file)
                                     ? read_opsim(options, *file)
                                     : read_log_table(options, *file, gamma));
  });
}

}  // namespace machosim
