#pragma once

#include "host/io/json.h"
#include "host/model/galaxy.h"
#include "host/model/mass_function.h"
#include "host/model/sightline.h"

namespace machosim {

/// What the user fixed of the histogram.
struct BinRequest {
  std::optional<double> low, high;
  std::size_t count = 100;
};

/// The lenses and how they are counted. Once made, it is valid.
struct Model {
  Galaxy galaxy;
  double halo_fraction = 1;
  MassFunction masses = SingleMass{1};
  double threshold = 1;
  std::shared_ptr<const Curve> efficiency{};  ///< against ln t̂; null with no survey
  BinRequest bins{};
};

/// A model and the lines of sight through it.
struct Scene {
  Model model;
  std::vector<Sightline> sightlines;
};

/// Given `only`, it has just that one of the lines of sight, and costs nothing for the others.
Scene read_scene(const Options& options, std::optional<std::size_t> only = std::nullopt);

/// Refuses a line through a cusp, where τ diverges, and one that moves absurdly fast for its halo.
void check_line(const Galaxy& galaxy, const Sightline& line);

/// Refuses a survey that lacks an exposure.
void require_exposure(const Scene& scene);

/// What the user should know about how the tables were read.
std::vector<std::string> table_notes(const InputFiles& files);

/// What the user should know about valid input.
std::vector<std::string> caveats(const Scene& scene, const Options& options);

/// Every resolved input, under its option's name with underscores.
Json describe(const Scene& scene, const Options& options);
Json describe(const Galaxy& galaxy);
Json describe(const Sightline& line);
Json describe(const std::vector<Reading>& readings);

/// The point-source magnification at an impact parameter u, in Einstein radii.
double magnification(double u);

}  // namespace machosim
