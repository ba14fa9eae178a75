#include "host/inference/responses/sampled_efficiency.h"

#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <cmath>
#include <random>

#include "host/inference/responses/efficiency_fit.h"

namespace machosim {

std::vector<double> SampledEfficiency::edges() {
  std::vector<double> edges;
  for (int edge = 0; edge <= kBins; ++edge) edges.push_back(std::exp(kShortest + kStep * edge));
  return edges;
}

SampledEfficiency::SampledEfficiency(std::vector<Sample> samples, double threshold, double scale)
    : samples_(std::move(samples)), threshold_(threshold), scale_(scale) {
  for (const Sample& sample : samples_) {
    for (int bin = 0; bin < kBins; ++bin) {
      if (sample.detected[bin].weights == 0 && sample.expected[bin] < 1e-3) continue;
      first_bin_ = std::min(first_bin_, bin);
      end_bin_ = std::max(end_bin_, bin + 1);
    }
  }
  if (first_bin_ >= end_bin_) return;
  constexpr std::size_t kFittedTogether = 40;  // the cost of a fit grows as the cube of its masses
  for (std::size_t first = 0; first < samples_.size(); first += kFittedTogether) {
    const auto some =
        std::span(samples_).subspan(first, std::min(kFittedTogether, samples_.size() - first));
    for (std::vector<double>& logs : fit_log_efficiency(some, first_bin_, end_bin_))
      logs_.push_back(std::move(logs));
  }
}

/// Catmull and Rom's cubic, through the masses on either side.
SampledEfficiency::AtMass::AtMass(const SampledEfficiency& whole, double log_mass)
    : first_bin(whole.first_bin_), end_bin(whole.end_bin_), whole_(whole) {
  const std::size_t last = whole.samples_.size() - 1;
  const double lowest = whole.samples_.front().log_mass;
  const double highest = whole.samples_.back().log_mass;
  const double within = std::clamp(log_mass, lowest, highest);
  const double place =
      highest > lowest ? static_cast<double>(last) * (within - lowest) / (highest - lowest) : 0;
  const auto below = static_cast<std::size_t>(place);
  const double t = place - static_cast<double>(below);
  nodes_ = {below - std::min<std::size_t>(below, 1), below, std::min(below + 1, last),
            std::min(below + 2, last)};
  weights_ = {-t * (1 - t) * (1 - t) / 2, 1 + t * t * (3 * t - 5) / 2,
              t * (1 + t * (4 - 3 * t)) / 2, -t * t * (1 - t) / 2};
  if (whole.logs_.empty()) return;
  // Durations go as √m.
  const double shift = (log_mass - within) / 2 / kStep;
  first_bin += static_cast<int>(std::floor(std::min(shift, 0.0)));
  end_bin += static_cast<int>(std::ceil(std::max(shift, 0.0)));
}

double SampledEfficiency::AtMass::log_in_bin(int bin) const {
  const int place = std::clamp(bin, whole_.first_bin_, whole_.end_bin_ - 1) - whole_.first_bin_;
  double sum = 0;
  for (std::size_t i = 0; i < nodes_.size(); ++i)
    sum += weights_.at(i) * whole_.logs_[nodes_.at(i)][place];
  return sum;
}

double SampledEfficiency::AtMass::in_bin(int bin) const {
  return whole_.scale_ * std::exp(log_in_bin(bin));
}

double SampledEfficiency::AtMass::operator()(double log_that) const {
  if (whole_.logs_.empty()) return 0;
  const double place = (log_that - centre_of(0)) / kStep;
  const auto below = static_cast<int>(std::floor(place));
  return whole_.scale_ *
         std::exp(std::lerp(log_in_bin(below), log_in_bin(below + 1), place - below));
}

bool SampledEfficiency::has_seen(double log_that) const {
  const auto bin_of = [](double place) {
    return static_cast<int>(std::clamp<double>((place - kShortest) / kStep, 0, kBins));
  };
  return std::ranges::any_of(samples_, [&](const Sample& sample) {
    return std::any_of(sample.detected.begin() + bin_of(log_that - 1),
                       sample.detected.begin() + bin_of(log_that + 1),
                       [](const WeightSums& own) { return own.weights > 0; });
  });
}

SampledEfficiency SampledEfficiency::resampled(std::uint64_t seed) const {
  std::mt19937_64 random(seed);
  std::vector<Sample> samples = samples_;
  for (Sample& sample : samples) {
    // A multinomial, as one binomial for each bin in turn.
    auto left = static_cast<std::int64_t>(sample.judged);
    auto unassigned = static_cast<double>(sample.judged);
    for (WeightSums& own : sample.detected) {
      if (own.weights == 0) continue;
      const double grain = own.grain();
      const double count = own.weights / grain;  // of equal events that would have the same error
      const std::int64_t drawn = boost::random::binomial_distribution<std::int64_t>(
          left, std::min(count / unassigned, 1.0))(random);
      unassigned -= count;
      left -= drawn;
      own = {grain * static_cast<double>(drawn), grain * grain * static_cast<double>(drawn)};
    }
  }
  return {std::move(samples), threshold_, scale_};
}

}  // namespace machosim
