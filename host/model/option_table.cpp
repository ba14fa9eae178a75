#include "host/model/option_table.h"

#include <array>

namespace machosim {
namespace {

constexpr unsigned kForward = kRun | kAnalytic | kCatalog | kSpec;
constexpr unsigned kModel = kForward | kLimits | kFit;
constexpr unsigned kBinned = kRun | kAnalytic | kSpec;
constexpr unsigned kSampled = kRun | kCatalog | kCampaignRun;
constexpr unsigned kWrites = (kModel & ~kSpec) | kCampaignExport;

// clang-format off
constexpr auto kOptions = std::to_array<OptionSpec>({
  {"halo", "NAME", "A preset, which the options below override, or none [alcock95-a]", "Halo", kModel},
  {"beta", "BETA", "Slope of the rotation curve, -0.5 to 1; above 0 it falls", "Halo", kModel},
  {"q", "Q", "Axis ratio of the potential, sqrt((1 + beta)/2) to 1", "Halo", kModel},
  {"core-radius", "KPC", "Core radius Rc", "Halo", kModel},
  {"v0", "KM/S", "The halo's velocity scale", "Halo", kModel},
  {"solar-radius", "KPC", "The Sun's distance from the centre, R0", "Halo", kModel},
  {"vcirc", "KM/S", "Circular speed of halo and disk at the Sun; sets v0", "Halo", kModel},
  {"disk", "DISK", "canonical, maximal, none, or Msun/pc^2 at the Sun [canonical]", "Halo", kModel},
  {"disk-scale-length", "KPC", "The disk's scale length [3.5]", "Halo", kModel},
  {"local-density", "MSUN/PC3", "A Maxwellian halo's density at the Sun", "Halo", kModel},
  {"scale-radius", "KPC", "The NFW halo's scale radius", "Halo", kModel},
  {"halo-fraction", "F", "The share of the dark matter in lenses [1]", "Halo", kForward | kFit},

  {"target", "NAMES", "lmc, smc, m31, bulge, a list of them, or all [lmc]", "Lines of sight", kModel},
  {"glon", "DEG", "Galactic longitude", "Lines of sight", kModel},
  {"glat", "DEG", "Galactic latitude", "Lines of sight", kModel},
  {"ra", "ANGLE", "ICRS right ascension, in degrees or as 05:23:34.5", "Lines of sight", kModel},
  {"dec", "ANGLE", "ICRS declination, in degrees or as -69:45:22", "Lines of sight", kModel},
  {"distance", "KPC", "The sources' distance [a named target's own]", "Lines of sight", kModel},
  {"fields", "FILE", "A table: name, glon and glat or ra and dec, distance[, exposure, pmra, pmdec]", "Lines of sight", kModel},
  {"observer-velocity", "VX,VY,VZ", "Galactocentric, in km/s, or solar [at rest]", "Lines of sight", kModel},
  {"source-velocity", "VL,VB", "In km/s, in the Galaxy's rest frame [at rest]", "Lines of sight", kModel},
  {"proper-motion", "PMRA,PMDEC", "The source's, as observed, in mas/yr; PMRA with cos(dec)", "Lines of sight", kModel},

  {"lenses", "NAMES", "Populations beside the halo: built-in names or TOML files [none]", "Populations", kModel},
  {"sources", "NAMES", "Populations that the sources follow [one distance]", "Populations", kModel},
  {"source-range", "MIN,MAX", "The sources' distances, in kpc [0.001,1e4]", "Populations", kModel},
  {"source-slope", "BETA", "Sources are weighted by density x D^(2 - 2 BETA), 0 to 1 [0]", "Populations", kModel},
  {"set", "NAME.KEY=VALUE", "Override one of a population's keys; may be repeated", "Populations", kModel & ~kSpec},
  {"population", "NAME", "Print a built-in population as TOML, to copy and edit", "Populations", kList},

  {"mass", "MSUN", "One mass for the dark lenses [1]", "Lenses", kForward},
  {"mass-function", "SPEC", "lognormal:MC,SIGMA, powerlaw:ALPHA,MIN,MAX, kroupa or file:PATH", "Lenses", kModel},
  {"threshold", "U", "The largest impact parameter that counts, in Einstein radii [1]", "Lenses", kModel},
  {"min-magnification", "A", "The threshold, as a peak magnification", "Lenses", kModel},

  {"source-radius", "RSUN", "In solar radii, or file:PATH for a distribution or a list of stars [points]", "Source size", kModel},
  {"limb-darkening", "U", "The linear coefficient, 0 to 1 [0]", "Source size", kModel},

  {"that-min", "DAYS", "The lowest edge [around the distribution]", "Histogram", kBinned},
  {"that-max", "DAYS", "The highest edge [around the distribution]", "Histogram", kBinned},
  {"bins", "N", "The number of logarithmic bins [100]", "Histogram", kBinned},

  {"efficiency", "FILE", "A table of detection efficiency against duration", "Survey", kModel},
  {"exposure", "STAR_YEARS", "The exposure of each line of sight", "Survey", kModel},
  {"efficiency-time", "AXIS", "tE, that, tcross or tabove, or log10_ and one of them, unless the header says", "Survey", kModel},
  {"efficiency-column", "NAME", "Which column holds it, by name or number", "Survey", kModel},
  {"efficiency-scale", "X", "A factor on the efficiency [1]", "Survey", kModel},

  {"samples", "N", "Lenses drawn for each line and population, 1e3 to 1e15 [1e7]", "Sampling", kRun | kCampaignRun | kSpec},
  {"precision", "P", "Instead, go on until the rate's relative error is below P", "Sampling", kRun | kSpec},
  {"sequence", "NAME", "philox (pseudo-random) or sobol (quasi-random) [philox]", "Sampling", kRun | kSpec},
  {"seed", "S", "Any unsigned 64-bit number [a fresh one]", "Sampling", kSampled | kSpec},
  {"backend", "NAME", "auto, cuda or cpu [auto]", "Sampling", kSampled},
  {"device", "N[,N...]", "Which GPUs, or all [run and catalog: the first; campaigns: all]", "Sampling", kSampled},
  {"threads", "N", "CPU threads [all usable cores]", "Sampling", kSampled | kValidate | kLimits | kFit},
  {"instruction-set", "NAME", "One of the CPU's sets in `machosim list` [the fastest]", "Sampling", kSampled},

  {"count", "N", "Exactly this many events for each line of sight", "Catalog", kCatalog},
  {"stars", "N", "Instead, a Poisson number of events for this many stars", "Catalog", kCatalog},
  {"years", "T", "The span of the peak times [1]", "Catalog", kCatalog},
  {"start", "JD", "The Julian date at which that span starts [2451545.0]", "Catalog", kCatalog},

  {"mass-min", "MSUN", "The lowest mass of the scan", "Mass scan", kLimits | kFit},
  {"mass-max", "MSUN", "The highest mass of the scan", "Mass scan", kLimits | kFit},
  {"mass-points", "N", "The number of masses [100]", "Mass scan", kLimits | kFit},
  {"observed", "N", "The number of events seen [0]", "Limit", kLimits},
  {"background", "B", "The number expected from other causes [0]", "Limit", kLimits},
  {"confidence", "C", "The limit's confidence level [0.95]", "Limit", kLimits},
  {"ensemble", "SPEC", "Add the band of limits over a campaign's halos", "Limit", kLimits},
  {"grid", "", "Add the log-likelihood on a grid of mass and halo fraction", "Fit", kFit},
  {"events-time", "AXIS", "tE, that, log10_tE or log10_that, unless the header says", "Fit", kFit},
  {"events-column", "NAME", "Which column holds the durations, by name or number", "Fit", kFit},

  {"store", "FILE", "Where the campaign is kept", "Campaign", kCampaignRun},
  {"dry-run", "", "Count the jobs and estimate the time, and stop", "Campaign", kCampaignRun},
  {"histograms", "", "In a table, one row for each histogram bin", "Output", kRun | kAnalytic | kCampaignExport},
  {"thorough", "", "Eight times the samples", "Validation", kValidate},

  {"output", "FILE", "Write a file, in the format that its extension names", "Output", kWrites},
  {"overwrite", "", "Replace the file if it exists", "Output", kWrites},
});
// clang-format on

}  // namespace

std::span<const OptionSpec> option_table() { return kOptions; }

const OptionSpec* find_option(std::string_view name) {
  for (const OptionSpec& option : kOptions) {
    if (option.name == name) return &option;
  }
  return nullptr;
}

std::vector<std::string> option_names(unsigned uses) {
  std::vector<std::string> names;
  for (const OptionSpec& option : kOptions) {
    if ((option.uses & uses) != 0) names.emplace_back(option.name);
  }
  return names;
}

}  // namespace machosim
