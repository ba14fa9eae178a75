#include "host/inference/responses/mass_counts.h"

#include <algorithm>

#include "host/inference/responses/response.h"
#include "host/support/parallel.h"

namespace machosim {

MassCounts count_over_masses(const Scene& scene, const SurveySamples& samples,
                             const Monitor& monitor, int threads, const SurveyResponse* made) {
  const std::vector<double>& masses = samples.masses;
  const std::vector<Lenses> parts = scene.model.parts();
  MassCounts total{std::vector<double>(masses.size()), samples.stellar.events};
  for (std::size_t m = 0; m < samples.dark.size(); ++m) total.dark[m] = samples.dark[m].events;
  for (const std::vector<Detections>& field : samples.by_field) {
    std::vector<double>& own = total.by_field.emplace_back(masses.size());
    std::ranges::transform(field, own.begin(), &Detections::events);
  }
  make_in_order(
      parts.size() * scene.sightlines.size(), threads, 64, monitor,
      [&](std::size_t i, const Monitor& own) {
        const Sightline& line = scene.sightlines[i / parts.size()];
        if (line.survey.has_log()) return MassCounts();
        std::optional<Response> fresh;
        const Response& response =
            made != nullptr ? made->response(i / parts.size(), i % parts.size())
                            : fresh.emplace(parts[i % parts.size()], line,
                                            Allowed{masses.front(), masses.back()}, nullptr);
        MassCounts counts{{}, response.is_dark() ? 0 : response.events(0)};
        for (std::size_t m = 0; response.is_dark() && m < masses.size(); ++m) {
          own.stop_if_interrupted();
          counts.dark.push_back(response.events(std::log(masses[m])));
        }
        return counts;
      },
      [&](std::size_t i, const MassCounts& part) {
        total.stellar += part.stellar;
        for (std::size_t m = 0; m < part.dark.size(); ++m) {
          total.dark[m] += part.dark[m];
          if (!total.by_field.empty()) total.by_field[i / parts.size()][m] += part.dark[m];
        }
      });
  return total;
}

}  // namespace machosim
