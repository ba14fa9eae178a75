// A survey's visits: when each was, in which band, and how deep it went.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "host/model/options.h"
#include "host/model/sky.h"

namespace machosim {

inline constexpr std::size_t kMostVisits = 5'000'000;
inline constexpr std::size_t kMostBands = 32;
inline constexpr Allowed kMagnitudes{-30, 50, "magnitudes"};
inline constexpr Allowed kDates{2.3e6, 2.6e6, "as a Julian date"};

/// 10^(-0.4 magnitude).
double flux_of(double magnitude);

struct Visit {
  double time;        ///< a Julian date
  double depth_flux;  ///< of a star that is measured at 5σ
  Vector offset{};    ///< the observer's from the Earth's centre: ICRS, in AU
  std::uint32_t band = 0;

  auto operator<=>(const Visit&) const = default;
};

/// The centre of one visit's field.
struct Pointing {
  Vector direction;  ///< ICRS
  std::size_t visit;
};

struct Log {
  std::vector<Visit> visits;           ///< in time order, and never empty
  std::vector<std::string> bands{""};  ///< sorted; a log with none has one with no name
  /// From south to north. With none, every line of sight has every visit.
  std::vector<Pointing> pointings{};

  [[nodiscard]] std::vector<Visit> toward(Galactic direction) const;
  [[nodiscard]] bool covers(Galactic direction) const {
    return pointings.empty() || !toward(direction).empty();
  }
};

/// Takes visits in any order, and gives the same log.
class LogBuilder {
 public:
  /// What is wrong with a band's name, if anything, to follow it in a message.
  [[nodiscard]] std::string complaint_of(const std::string& band) const;
  void add(Visit visit, const std::string& band, std::optional<Vector> pointing = std::nullopt);
  Log finish();

 private:
  std::vector<std::pair<Visit, Vector>> visits_;
  std::map<std::string, std::uint32_t> bands_;
  bool has_pointings_ = false;
};

/// From --log or --cadence. `gamma` turns a star's error into a depth.
std::shared_ptr<const Log> read_log(const Options& options, double gamma);

}  // namespace machosim
