#pragma once

#include <optional>

#include "host/io/text_table.h"
#include "host/model/options.h"

namespace machosim {

inline constexpr Allowed kDurations{1e-12, 1e12, "days"};

/// Whether a heading names a duration, of a stated kind or not.
bool is_duration(const Heading& heading);

/// A table's column of durations. Whether it holds t_E or t̂, and values or their logarithms, comes
/// from its heading or from an option. It is never guessed.
class TimeAxis {
 public:
  /// `fallback` is the column to take if no heading names a duration.
  TimeAxis(const TextTable& table, const Options& options, const std::string& option,
           std::optional<std::size_t> fallback);

  [[nodiscard]] std::size_t column() const { return column_; }
  /// t̂ in days.
  [[nodiscard]] double that(const TextTable::Row& row) const;

 private:
  std::string option_;
  std::size_t column_ = 0;
  double factor_ = 1;            ///< 2 for t_E
  double unit_ = 1;              ///< days in the heading's unit
  bool undo_logarithm_ = false;  ///< one that the option names and the heading does not
};

}  // namespace machosim
