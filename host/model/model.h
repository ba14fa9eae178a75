// The whole checked model: its lenses, and the lines of sight through them.
#pragma once

#include <algorithm>
#include <functional>

#include "host/model/lenses/halo.h"
#include "host/model/sightline.h"
#include "host/support/memo.h"

namespace machosim {

/// What the user fixed of the histogram.
struct BinRequest {
  std::optional<double> low, high;
  std::size_t count = 100;
};

/// One population's lenses, with their masses. A result is a sum over these.
struct Lenses {
  std::string name;
  /// Only `analytic::LensesOnLine` and `prepare_lenses` tell these apart.
  std::variant<Galaxy, std::shared_ptr<const Population>> kind;
  bool dark;
  MassFunction masses;
  double fraction;  ///< of the population's mass
  double solar_radius;
  /// Quadratures that several models may have in common. Null if there is one model.
  std::shared_ptr<Memo> memo{};
  double log_mass_factor = 0;  ///< for a scan that samples each mass; the quadratures have MassScan
};

/// Every lens. Once made, it is valid.
struct Model {
  Galaxy galaxy;
  double halo_fraction = 1;  ///< these two are for every dark population
  MassFunction masses = SingleMass{1};
  BinRequest bins{};
  Populations lenses{};  ///< beside the halo
  std::shared_ptr<Memo> memo{};

  /// The halo, if there is one, and then `lenses`.
  [[nodiscard]] std::vector<Lenses> parts() const;
  [[nodiscard]] std::vector<Lenses> dark_parts() const;
  [[nodiscard]] bool has_dark_lenses() const { return !dark_parts().empty(); }
};

struct Scene {
  Model model;
  std::vector<Sightline> sightlines;

  /// The first line whose survey passes a test, such as &Survey::has_log. Null if none does.
  template <class Test>
  [[nodiscard]] const Sightline* first_with(Test test) const {
    const auto passes = [&](const Sightline& line) { return std::invoke(test, line.survey); };
    const auto found = std::find_if(sightlines.begin(), sightlines.end(), passes);
    return found == sightlines.end() ? nullptr : &*found;
  }
  template <class Test>
  [[nodiscard]] bool any(Test test) const {
    return first_with(test) != nullptr;
  }
  /// Over the lines.
  [[nodiscard]] bool has_finite_sources() const;
  [[nodiscard]] double widest_threshold() const;
  [[nodiscard]] double total_exposure() const;
};

/// The places of the lines that have each observing log.
std::vector<std::vector<std::size_t>> lines_by_log(const Scene& scene);
std::vector<Sightline> lines_at(const Scene& scene, const std::vector<std::size_t>& places);

/// Those of every log, sorted.
std::vector<std::string> bands_of(const Scene& scene);

/// A population with less optical depth than this is missed by the line, and has no events.
inline constexpr double kLeastDepth = 1e-60;

}  // namespace machosim
