#include "host/validate/standard_jobs.h"

#include <memory>

#include "host/events/importance_search.h"
#include "host/simulation/loop/bytes.h"
#include "host/support/digest.h"
#include "host/validate/checks.h"

namespace machosim::validate {

namespace {

StandardJob tally_job(std::string name, const std::string& words) {
  return {std::move(name), "lenses", 20000,
          [sampler = sampler_of(words)](kernel::Backend& backend, std::uint64_t samples) {
            return digest_of(ByteWriter::of(backend.tally(sampler.problem(), {0, samples}).sums));
          }};
}

StandardJob catalog_job() {
  return {
      "draws for a catalog", "candidates", 20000,
      [sampler = sampler_of("--halo alcock95-c")](kernel::Backend& backend, std::uint64_t samples) {
        constexpr std::uint64_t kEachCall = 1U << 20U;
        std::uint64_t digest = 0;
        for (std::uint64_t first = 0; first < samples; first += kEachCall) {
          for (const kernel::Event& event :
               backend.events(sampler.problem(), {first, std::min(kEachCall, samples - first)}))
            digest = 31 * digest + event.index + kernel::to_bits(event.lens.front) +
                     kernel::to_bits(event.lens.velocity_l);
        }
        return digest;
      }};
}

/// The samples are shared among so many requests.
StandardJob judging_job(std::string name, const std::string& words, std::uint64_t requests,
                        const kernel::Importance& importance = {}) {
  const Scene scene = scene_of(words);
  const auto visits = std::make_shared<const LineVisits>(scene.sightlines[0]);
  JudgedEvents events(*visits, scene.model.parts()[0], {}, 1);
  events.weigh(importance);
  return {std::move(name), "events", std::max<std::uint64_t>(requests, 64),
          [visits, events, requests](kernel::Backend& backend, std::uint64_t samples) {
            std::vector<kernel::Request> all;
            for (std::uint64_t i = 0; i < requests; ++i)
              all.push_back(events.request({i * (samples / requests), samples / requests}));
            return digest_of(ByteWriter::of(backend.observe(all)));
          }};
}

}  // namespace

std::vector<StandardJob> standard_jobs() {
  const std::string years =
      "--cadence 4.5 --years 10 --depth 24 --magnitude 22 --min-chi2 100 --min-run 3";
  const std::string seasons =
      "--target bulge --halo nfw --mass 1e-7 --cadence 0.0104 --season 70 --years 6 --depth 24.8 "
      "--magnitudes sized --threshold 4 --min-chi2 300 --min-run 6";
  return {tally_job("a halo's rate", "--halo alcock95-c"),
          tally_job("the bar's rate, on spread sources",
                    "--halo none --lenses mw-bar --sources mw-bar --target bulge"),
          catalog_job(),
          judging_job("light curves on 800 visits", years, 1),
          judging_job("the same, as 256 jobs at once", years, 256),
          judging_job("40,000 visits, finite sources, weights", seasons, 1, broad_importance())};
}

}  // namespace machosim::validate
