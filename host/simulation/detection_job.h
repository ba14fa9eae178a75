// A job that only judges events. It needs no quadrature.
#pragma once

#include <deque>

#include "host/events/judged_events.h"
#include "host/simulation/loop/job.h"

namespace machosim {

class DetectionJob final : public SamplingJob {
 public:
  DetectionJob(const LineVisits& visits, const Plan& own) : SamplingJob(own), visits_(visits) {}

  /// `whole` is the events that there would be if all were detected. The rest make JudgedEvents.
  template <class... Arguments>
  void add(std::string name, double whole, Arguments&&... arguments) {
    names_.push_back(std::move(name));
    wholes_.push_back(whole);
    events_.emplace_back(visits_, std::forward<Arguments>(arguments)...);
  }

  [[nodiscard]] Tallies tally(kernel::Backend& backend, kernel::Range samples) const override;
  [[nodiscard]] std::uint64_t cost() const override { return visits_.cost(); }

  struct Found {
    Tallies tallies;
    Detections total{};
    std::vector<std::string> disagreements{};
  };
  /// Some events are judged again.
  [[nodiscard]] Found finish(kernel::Backend& backend, const Tallies& tallies, double effort) const;

 private:
  const LineVisits& visits_;
  std::vector<std::string> names_;
  std::vector<double> wholes_;
  std::deque<JudgedEvents> events_;
};

}  // namespace machosim
