// The nodes of a quadrature over the places of lenses and sources, for lenses of one solar mass.
//
// τ = Σ column π R_E² and Γ = Σ column 2 R_E ⟨v⊥⟩ over these. They come from the populations' own
// formulas, and never from the kernels' tables.
#pragma once

#include <functional>
#include <vector>

#include "host/analytic/panels.h"
#include "host/model/model.h"
#include "host/model/populations/transect.h"

namespace machosim::analytic {

struct Site {
  double column;  ///< lenses per kpc², times the share of the sources
  double einstein_radius;
  double distance;
  SkyGaussian crossing;  ///< the velocity across the moving line

  [[nodiscard]] double depth() const;
  /// Per star and year.
  [[nodiscard]] double rough_rate() const;
};

/// Lenses along a line, as a Transect gives them.
struct LensLine {
  std::function<LocalState(double distance)> at;
  std::vector<double> landmarks;
};

std::vector<Site> place_sites(const LensLine& lenses, const Model& model, const Sightline& line,
                              const Fineness& fineness);

}  // namespace machosim::analytic
