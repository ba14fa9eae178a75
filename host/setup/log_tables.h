// One line of sight's visits, set up for kernels/observing. Every population, mass and threshold
// shares them.
#pragma once

#include <map>
#include <mutex>
#include <optional>

#include "host/setup/magnification_table.h"
#include "host/setup/sampler.h"

namespace machosim {

class LogTables {
 public:
  /// The line has an observing log, and must outlive this.
  explicit LogTables(const Sightline& line);
  LogTables(const LogTables&) = delete;
  LogTables& operator=(const LogTables&) = delete;
  ~LogTables() = default;

  /// If there are none, the kernels must not be asked to observe.
  [[nodiscard]] const std::vector<Visit>& visits() const { return visits_; }

  /// `low_mass` is in solar masses.
  [[nodiscard]] kernel::Observation for_lenses(const Sampler& sampler, double low_mass) const;
  /// Point sources, no parallax, and one t_E.
  [[nodiscard]] kernel::Observation for_duration(double einstein_days,
                                                 std::optional<double> threshold = {}) const;

 private:
  void project_orbit(const IcrsFrame& frame, const Compass& compass);
  void lay_out_visits();
  void tabulate_weights();

  const Sightline& line_;
  std::vector<Visit> visits_;
  kernel::Observation shared_{};
  std::vector<float> columns_, weights_;
  std::vector<double> track_, orbit_;
  std::vector<kernel::Section> bands_;
  mutable std::mutex mutex_;
  mutable std::map<double, std::shared_ptr<const MagnificationTable>>
      magnifications_;  ///< by threshold
};

}  // namespace machosim
