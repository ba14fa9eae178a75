#include "host/inference/sampling/survey_samples.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/inference/sampling/group_sampler.h"

namespace machosim {

SurveySamples sample_survey(const Scene& scene, const SampleRequest& request,
                            const Sampling& sampling, const Monitor& monitor) {
  SurveySamples samples{request.masses};
  if (request.keeps_fields) samples.by_field.resize(scene.sightlines.size());
  if (!scene.any(&Survey::has_log)) return samples;
  samples.efficiencies.resize(scene.sightlines.size());
  const SurveyJobs jobs(scene, request, sampling.seed);
  Rounds rounds(jobs, sampling.backends, request.keeping);
  GroupSampler dark(scene, jobs, true, request, sampling, rounds);
  samples.dark = dark.run(samples, monitor);
  samples.widths = dark.widths();
  if (jobs.group(false).parts.empty()) return samples;

  GroupSampler stars(scene, jobs, false, request, sampling, rounds);
  samples.stellar = stars.run(samples, {.interrupted = monitor.interrupted})[0];
  samples.stellar_width = stars.widths()[0];

  const std::vector<Lenses> parts = scene.model.parts();
  const std::size_t dark_count = jobs.group(true).parts.size();
  // The dark ones have come first, and the model has its own order.
  for (std::vector<SampledEfficiency>& found : samples.efficiencies) {
    std::vector<SampledEfficiency> ordered;
    std::array<std::size_t, 2> next{dark_count, 0};
    for (std::size_t i = 0; i < found.size(); ++i)
      ordered.push_back(std::move(found[next.at(parts[i].dark ? 1 : 0)++]));
    found = std::move(ordered);
  }
  return samples;
}

SampleRequest request_between(double lightest, double heaviest, double real_events) {
  SampleRequest request{
      .masses = {}, .fits_efficiencies = true, .varies_seed = true, .real_events = real_events};
  const double low = std::log(std::clamp(lightest, kMasses.low, kMasses.high)) - 1.5;
  const double high = std::log(std::clamp(heaviest, kMasses.low, kMasses.high)) + 1.5;
  for (int step = 0; low + step < high + 0.999; ++step)
    request.masses.push_back(std::exp(low + step));
  return request;
}

std::size_t SurveySamples::nearest(double mass) const {
  return std::ranges::min_element(masses, {},
                                  [mass](double own) { return std::abs(std::log(own / mass)); }) -
         masses.begin();
}

}  // namespace machosim
