#include "host/analytic/site_sums.h"

#include <algorithm>
#include <cmath>

#include "host/analytic/gaussian_ring.h"
#include "host/analytic/halo_ring.h"
#include "host/model/units.h"

namespace machosim::analytic {
namespace {

std::vector<Site> sites_of(const Model& model, const Lenses& lenses, const Sightline& line,
                           const Fineness& fineness) {
  return place_sites(lens_line(model, lenses, line), model, line, fineness);
}

/// Where the sites' events lie in ln t̂, as edges for the spectrum's first panels.
struct Bulk {
  std::vector<double> edges;
  double width;  ///< of the narrowest peak that holds much of the rate
};

Bulk find_bulk(const std::vector<Site>& sites, double rate) {
  std::vector<std::pair<double, double>> events;  // ln t̂ and its share
  double width = 1.5;
  for (const Site& site : sites) {
    const double speed = site.crossing.rough_speed();
    events.emplace_back(std::log(2 * site.einstein_radius * units::kCrossingDays / speed),
                        site.rough_rate() / rate);
    if (events.back().second * static_cast<double>(sites.size()) > 0.01)
      width = std::min(width, 8 * site.crossing.widest() / speed);
  }
  std::sort(events.begin(), events.end());
  Bulk bulk{{}, width};
  auto event = events.begin();
  double below = 0;
  for (const double quantile : {1e-3, 0.03, 0.2, 0.4, 0.6, 0.8, 0.97, 0.999}) {
    for (; below < quantile && event + 1 != events.end(); ++event) below += event->second;
    if (bulk.edges.empty() || event->first > bulk.edges.back() + width)
      bulk.edges.push_back(event->first);
  }
  if (event->first > bulk.edges.back())
    bulk.edges.push_back(std::max(event->first, bulk.edges.back() + width / 2));
  return bulk;
}

/// Without the spectrum, and with the rough rate.
UnitLenses add_up(const std::vector<Site>& sites) {
  UnitLenses sums;
  for (const Site& site : sites) {
    sums.optical_depth += site.depth();
    sums.rate += site.rough_rate();
  }
  return sums.optical_depth > kLeastDepth ? sums : UnitLenses();
}

/// `ring_of` makes a site's distribution of speeds.
template <class RingOf>
Spectrum fit_sites(const std::vector<Site>& sites, const Fineness& fineness, double tolerance,
                   RingOf ring_of, UnitLenses& sums) {
  std::vector<decltype(ring_of(sites[0]))> rings;
  rings.reserve(sites.size());
  for (const Site& site : sites) rings.push_back(ring_of(site));
  const auto exact = [&](double log_that) {
    const double per_radius = 2 * units::kCrossingDays * std::exp(-log_that);
    double sum = 0;
    for (std::size_t i = 0; i < sites.size(); ++i) {
      const double speed = sites[i].einstein_radius * per_radius;
      sum += sites[i].column * sites[i].einstein_radius * speed * speed * speed * rings[i](speed);
    }
    return 2 * sum / units::kCrossingYears;
  };
  const Bulk bulk = find_bulk(sites, sums.rate);
  sums.log_shortest = bulk.edges.front();
  sums.log_longest = bulk.edges.back();
  std::vector<double> edges = bulk.edges;
  // The first edge has only a thousandth of the events below it, so the tails start later above.
  for (double offset = bulk.width; offset < 3 * fineness.reach; offset *= 3) {
    edges.insert(edges.begin(), sums.log_shortest - std::min(offset, fineness.reach - 1));
    edges.push_back(sums.log_longest + std::min(offset, fineness.reach + 1));
    if (offset >= fineness.reach - 1) break;
  }
  return {exact,
          edges,
          {.tolerance = tolerance,
           .floor = tolerance * 1e-4 * sums.rate,
           .low = sums.log_shortest,
           .high = sums.log_longest}};
}

}  // namespace

LensLine lens_line(const Model& model, const Lenses& lenses, const Sightline& line) {
  if (const auto* const galaxy = std::get_if<Galaxy>(&lenses.kind)) return halo_line(*galaxy, line);
  const Transect transect(*std::get<1>(lenses.kind), model.galaxy.solar_radius, line.direction);
  return {[transect](double distance) { return transect.at(distance); }, transect.landmarks()};
}

UnitLenses rough_sum_over_sites(const Model& model, const Lenses& lenses, const Sightline& line) {
  constexpr Fineness kRough{4, 0.01, HUGE_VAL, 0, 1e-4};
  return add_up(sites_of(model, lenses, line, kRough));
}

UnitLenses sum_over_sites(const Model& model, const Lenses& lenses, const Sightline& line) {
  const Fineness& fineness = model.sources ? kSpreadSources : kOneSource;
  const std::vector<Site> sites = sites_of(model, lenses, line, fineness);
  UnitLenses sums = add_up(sites);
  if (sums.rate == 0) return sums;
  if (const Galaxy* const galaxy = lenses.power_law()) {
    const std::vector<Site> few = sites_of(model, lenses, line, kCoarse);
    const SkyFrame frame(line.direction);
    sums.spectrum = fit_sites(
        few, kCoarse, 3e-4, [&](const Site& site) { return HaloRing(*galaxy, frame, site); }, sums);
    sums.spectrum.scale(sums.rate / add_up(few).rate, 0);  // the few err alike in both rates
  } else {
    sums.spectrum = fit_sites(
        sites, fineness, model.sources ? 1e-5 : 1e-7,
        [](const Site& site) { return GaussianRing(site.crossing); }, sums);
  }
  sums.rate = sums.spectrum.integral(-HUGE_VAL, HUGE_VAL);
  return sums;
}

}  // namespace machosim::analytic
