#include "host/inference/responses/survey_samples.h"

#include <set>

#include "host/events/threshold_search.h"
#include "host/inference/responses/response.h"
#include "host/simulation/detection_job.h"

namespace machosim {
namespace {

/// The populations of one kind, at each of their masses: the dark ones, or the stars at their own.
struct Group {
  bool dark;
  std::vector<double> log_masses;
  std::vector<Width> widths{};
  std::vector<Detections> detections{};

  [[nodiscard]] std::vector<Lenses> parts(const Model& model, std::size_t mass) const {
    std::vector<Lenses> own = model.parts();
    std::erase_if(own, [this](const Lenses& lenses) { return lenses.dark != dark; });
    for (Lenses& lenses : own) {
      lenses.fraction = 1;
      if (dark) lenses.log_mass_factor = log_masses[mass] - log_mass_of(lenses.masses);
    }
    return own;
  }
};

/// One group's events on one line.
class LineSampler {
 public:
  LineSampler(const Model& model, const Sightline& line, Group& group, const SampleRequest& request,
              const Sampling& sampling)
      : model_(model),
        line_(line),
        group_(group),
        request_(request),
        sampling_(sampling),
        parts_(group.parts(model, 0)) {
    for (Lenses& lenses : parts_) lenses.log_mass_factor = 0;
    samples_.assign(request.fits_efficiencies ? parts_.size() : 0,
                    std::vector<Sample>(group.log_masses.size()));
  }

  /// Adds to the group's detections. Returns each population's efficiency, if they are asked for.
  std::vector<SampledEfficiency> run(const Monitor& monitor,
                                     std::vector<std::string>& disagreements) {
    std::map<double, std::vector<std::size_t>> by_threshold;
    for (std::size_t m = 0; m < group_.widths.size(); ++m)
      by_threshold[group_.widths[m].threshold].push_back(m);
    std::size_t done = 0;
    for (const auto& [threshold, masses] : by_threshold) {
      if (line_.survey.visits() > 0)
        judge(threshold, masses, monitor.part(done++, by_threshold.size()), disagreements);
    }
    std::vector<SampledEfficiency> efficiencies;
    Sightline widest = line_;
    widest.threshold = by_threshold.rbegin()->first;
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      const analytic::MassScan scan(parts_[i], widest,
                                    {factor(0), factor(group_.log_masses.size() - 1)});
      for (std::size_t m = 0; m < samples_[i].size(); ++m) {
        Sample& sample = samples_[i][m];
        sample.log_mass = group_.log_masses[m];
        for (int bin = 0; bin < SampledEfficiency::kBins; ++bin)
          sample.expected[bin] *=
              std::max(scan.spectrum(SampledEfficiency::centre_of(bin), factor(m)), 0.0);
      }
      efficiencies.emplace_back(std::move(samples_[i]), widest.threshold,
                                line_.survey.observing().scale);
    }
    return efficiencies;
  }

 private:
  using Sample = SampledEfficiency::Sample;

  [[nodiscard]] double factor(std::size_t mass) const {
    return group_.dark ? group_.log_masses[mass] - log_mass_of(model_.masses) : 0;
  }

  void judge(double threshold, const std::vector<std::size_t>& masses, const Monitor& monitor,
             std::vector<std::string>& disagreements) {
    Sightline line = line_;
    line.threshold = threshold;
    const LineVisits visits(line);
    const double exposure = line.survey.exposure.value_or(0) * line.survey.observing().scale;
    std::vector<std::vector<double>> rates(masses.size());
    for (const Lenses& lenses : parts_) {
      const analytic::MassScan scan(lenses, line, {factor(masses.front()), factor(masses.back())});
      for (std::size_t k = 0; k < masses.size(); ++k)
        rates[k].push_back(scan.detected_rate(factor(masses[k])));
    }
    const auto prepare = [&](std::size_t k) {
      auto job = std::make_shared<DetectionJob>(visits, sampling_.plan);
      const std::uint64_t seed =
          sampling_.seed + (request_.varies_seed ? 0x9E3779B97F4A7C15 * (masses[k] + 1) : 0);
      const std::vector<Lenses> parts = group_.parts(model_, masses[k]);
      for (std::size_t i = 0; i < parts.size(); ++i)
        job->add("for " + parts[i].name + " toward " + line.name, exposure * rates[k][i], parts[i],
                 SampledEfficiency::edges(), seed);
      return job;
    };
    const auto finish = [](const DetectionJob& job, const Tallies& tallies, Worker worker) {
      return job.finish(worker.backend, tallies, 2e5);
    };
    const auto take = [&](std::size_t k, const DetectionJob::Found& found) {
      group_.detections[masses[k]] += found.total;
      std::ranges::copy(found.disagreements, std::back_inserter(disagreements));
      for (std::size_t i = 0; i < samples_.size(); ++i)
        record(found.tallies.detections[i].counts, found.tallies.samples, rates[k][i],
               samples_[i][masses[k]]);
    };
    const auto size_of = [&](std::size_t /*k*/) {
      return std::pair(sampling_.plan, visits.cost());
    };
    run_jobs<DetectionJob, DetectionJob::Found>({masses.size(), size_of, prepare, finish, take},
                                                sampling_.backends, monitor);
  }

  /// `expected` is left to be multiplied by the spectrum.
  static void record(const DetectionCounts& counts, std::uint64_t judged, double rate,
                     Sample& sample) {
    if (counts.by_duration.empty()) return;
    sample.judged = judged;
    for (std::size_t cell = 0; cell < counts.by_duration.size(); ++cell)
      sample.detected[std::clamp<std::size_t>(cell, 1, SampledEfficiency::kBins) - 1] +=
          static_cast<double>(counts.by_duration[cell]);
    std::ranges::fill(sample.expected,
                      static_cast<double>(judged) * SampledEfficiency::kStep / rate);
  }

  const Model& model_;
  const Sightline& line_;
  Group& group_;
  const SampleRequest& request_;
  const Sampling& sampling_;
  std::vector<Lenses> parts_;
  std::vector<std::vector<Sample>> samples_;  ///< for each population, and then each mass
};

void find_widths(const Model& model, const std::vector<Sightline>& lines, bool must_measure,
                 Group& group, kernel::Backend& backend, const Monitor& monitor) {
  group.widths.assign(group.log_masses.size(), {lines[0].threshold});
  if (!must_measure && !lines[0].survey.seeks_threshold()) return;
  ThresholdSearch search(lines, backend, monitor);
  for (std::size_t m = 0; m < group.widths.size(); ++m) {
    monitor.progress(static_cast<double>(m) / static_cast<double>(group.widths.size()));
    group.widths[m] = search.for_lenses(group.parts(model, m));
  }
}

void keep_worst(Width& worst, const Width& other) {
  const double widest = std::max(worst.threshold, other.threshold);
  if (other.uncounted > worst.uncounted) worst = other;
  worst.threshold = widest;
}

/// `efficiencies` has a list for each line, to which the group's are added.
std::vector<Width> sample_group(const Scene& scene, Group& group, const SampleRequest& request,
                                Sampling sampling, const Monitor& monitor, SurveySamples& samples) {
  const std::vector<std::vector<std::size_t>> logs = lines_by_log(scene);
  std::uint64_t& fewest = sampling.plan.fewest_detections;
  if (fewest > 0 && !group.dark)
    fewest = std::max(fewest, static_cast<std::uint64_t>(30 * request.real_events));
  fewest = (fewest + scene.sightlines.size() - 1) / scene.sightlines.size();
  group.detections.resize(group.log_masses.size());
  std::vector<Width> worst(group.log_masses.size(), {0});
  for (std::size_t log = 0; log < logs.size(); ++log) {
    const Monitor own = monitor.part(log, logs.size());
    const std::vector<Sightline> lines = lines_at(scene, logs[log]);
    find_widths(scene.model, lines, request.measures_widths, group, *sampling.backends[0],
                own.part(0, 2));
    for (std::size_t m = 0; m < worst.size(); ++m) keep_worst(worst[m], group.widths[m]);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      LineSampler sampler(scene.model, lines[i], group, request, sampling);
      for (SampledEfficiency& found :
           sampler.run(own.part(lines.size() + i, 2 * lines.size()), samples.disagreements))
        samples.efficiencies[logs[log][i]].push_back(std::move(found));
    }
  }
  return worst;
}

}  // namespace

SurveySamples sample_survey(const Scene& scene, const SampleRequest& request,
                            const Sampling& sampling, const Monitor& monitor) {
  SurveySamples samples{request.masses};
  if (!scene.any(&Survey::has_log)) return samples;
  samples.efficiencies.resize(scene.sightlines.size());
  Group dark{true, request.masses};
  for (double& mass : dark.log_masses) mass = std::log(mass);
  samples.widths = sample_group(scene, dark, request, sampling, monitor, samples);
  samples.dark = dark.detections;
  const std::vector<Lenses> parts = scene.model.parts();
  const std::size_t dark_count = scene.model.dark_parts().size();
  if (dark_count == parts.size()) return samples;

  Group stars{false, {0}};
  samples.stellar_width = sample_group(scene, stars, request, sampling,
                                       {.interrupted = monitor.interrupted}, samples)[0];
  samples.stellar = stars.detections[0];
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
