// The device memory and the launches that judge light curves, for one stream.
#pragma once

#include <algorithm>

#include "kernels/cuda/observing.h"
#include "kernels/cuda/runtime.h"

namespace machosim::kernel {

class DeviceObserver {
 public:
  /// The survey, with its tables on the device.
  Observation upload(Observation survey, cudaStream_t stream) {
    Visits& visits = survey.visits;
    visits.columns =
        columns_.upload(visits.columns, std::size_t{kVisitColumns} * visits.stride, stream);
    visits.bands = bands_.upload(visits.bands, visits.band_count, stream);
    visits.track = track_.upload(visits.track, std::size_t{3} * visits.all.visits, stream);
    survey.orbit.days =
        days_.upload(survey.orbit.days, std::size_t{4} * survey.orbit.count, stream);
    StarTable& stars = survey.stars;
    stars.rows =
        stars_.upload(stars.rows, std::size_t{stars.count} * (visits.band_count + 1), stream);
    stars.shares = shares_.upload(stars.shares, stars.count, stream);
    stars.weights =
        weights_.upload(stars.weights, std::size_t{stars.weight_nodes} * visits.band_count, stream);
    survey.magnifications.cubics =
        cubics_.upload(survey.magnifications.cubics,
                       std::size_t{4} * kRowCells * survey.magnifications.rows, stream);
    return survey;
  }

  /// At most 2^30 visits in all, which take any GPU well under a display's watchdog.
  static std::uint64_t events_per_launch(const Observation& survey) {
    return std::min((1U << 30U) / (survey.visits.all.visits + 1), 1U << 18U);
  }

  /// `most` has the most blocks, and the threads in each. The rest are as for the launchers.
  void judge(Launch most, const Problem& problem, const Observation& survey, const Event* events,
             Range range, Judgement* judgements, std::uint64_t* counts) {
    most.threads = std::max(most.threads / kBlockVisits, 1U) * kBlockVisits;
    const auto count = static_cast<unsigned>(range.count);
    const auto with_threads = [&](unsigned threads) {
      return Launch{std::min(threads / most.threads + 1, most.blocks), most.threads, most.stream};
    };
    LightCurve* const curves = curves_.reserve(count);
    launch_curves(with_threads(count), problem, survey, events, range, curves);
    launch_judge(with_threads(count * kBlockVisits), survey, curves, count, judgements, counts);
  }

 private:
  DeviceBuffer<float> columns_, stars_, weights_, cubics_;
  DeviceBuffer<double> track_, days_, shares_;
  DeviceBuffer<Section> bands_;
  DeviceBuffer<LightCurve> curves_;
};

}  // namespace machosim::kernel
