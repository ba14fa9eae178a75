// How wide a threshold is, against the events that an observing log would detect at any width.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>

namespace machosim {

struct Width {
  /// --threshold auto leaves out less than this share, and a note tells of more.
  static constexpr double kMostUncounted = 0.01;

  double threshold = 1;
  /// The share of the detectable events that never reach the threshold, and its standard error.
  double uncounted = 0, error = 0;

  /// It becomes the wider of the two, and loses what the worse does.
  void include(const Width& other) {
    const double widest = std::max(threshold, other.threshold);
    if (other.uncounted > uncounted) *this = other;
    threshold = widest;
  }

  [[nodiscard]] bool is_too_narrow() const {
    return uncounted > kMostUncounted && uncounted > 1.7 * error;
  }
};

/// `where` starts the sentence, as in "in 3 of the 25 jobs, ". It is empty for a single result.
std::string narrowness_note(const Width& worst, bool was_searched_for,
                            const std::string& where = "");
/// One note for all that are too narrow, if any are. `what` they are of: "masses", say.
std::optional<std::string> narrowness_note(std::span<const Width> widths, bool were_searched_for,
                                           std::string_view what);

}  // namespace machosim
