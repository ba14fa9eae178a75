// machosim._core: the thin layer between the Python package and the commands.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <nlohmann/json.hpp>

#include "host/analytic/halo/formulas.h"
#include "host/analytic/low_masses.h"
#include "host/analytic/prediction.h"
#include "host/catalog/curve_table.h"
#include "host/catalog/generator.h"
#include "host/commands/commands.h"
#include "host/events/threshold_search.h"
#include "host/inference/fits/model_likelihood.h"
#include "host/inputs/read_analysis.h"
#include "host/inputs/read_halo.h"
#include "host/inputs/read_inputs.h"
#include "host/model/sources/magnification.h"
#include "host/options/option_table.h"
#include "host/results/caveats.h"
#include "host/results/describe_inputs.h"
#include "host/results/inference_document.h"
#include "host/simulation/plan.h"
#include "host/support/stopwatch.h"
#include "host/tables/unit.h"
#include "kernels/cpu/cpu_backend.h"

namespace machosim {
namespace {

namespace py = pybind11;

using Texts = std::map<std::string, std::string>;
using Array = py::array_t<double, py::array::forcecast>;

/// Runs `work(monitor)` without the GIL, which it takes back only to warn and to look for Ctrl-C.
template <class Work>
auto interruptibly(const py::function& warn, Work work) {
  std::exception_ptr signalled;
  Stopwatch unchecked;
  Monitor monitor;
  monitor.warn = [&](const std::string& note) {
    const py::gil_scoped_acquire gil;
    warn(py::bytes(note));
  };
  monitor.interrupted = [&] {
    if (!signalled && unchecked.seconds() > 0.05) {
      unchecked = {};
      const py::gil_scoped_acquire gil;
      if (PyErr_CheckSignals() != 0) signalled = std::make_exception_ptr(py::error_already_set());
    }
    return static_cast<bool>(signalled);
  };
  try {
    const py::gil_scoped_release released;
    auto result = work(monitor);
    if (!signalled) return result;
  } catch (const Interrupted&) {
    if (!signalled) throw;
  }
  std::rethrow_exception(signalled);
}

/// `files` are tables that Python holds in memory, under the names that the options give them.
Options given_options(const Texts& values, const Texts& files) {
  Options options;
  for (const auto& [name, value] : values) options.set(name, value);
  for (const auto& [name, contents] : files) options.files().provide(name, contents);
  return options;
}

Options options_of(std::string_view command, const Texts& values, const Texts& files,
                   const Monitor& monitor = {}) {
  return resolve_options(command, given_options(values, files), monitor);
}

Galaxy galaxy_of(const Texts& values, const char* power_law_only = nullptr) {
  const Options options = options_of("analytic", values, {});
  for (const auto& [name, value] : values) {
    const OptionSpec* const option = find_option(name);
    if (option != nullptr && (option->group != "Halo" || name == "halo-fraction")) {
      throw InputError("--{} does not apply to a function of the halo alone.", name);
    }
  }
  const Galaxy galaxy = make_galaxy(read_halo(options));
  if (!galaxy.has_halo()) throw InputError("--halo none has no function of the halo.");
  if (power_law_only != nullptr) require_potential(galaxy, power_law_only);
  return galaxy;
}

std::string execute_command(const std::string& command, const Texts& values, const Texts& files,
                            const py::function& warn) {
  return interruptibly(warn, [&](const Monitor& monitor) {
    return to_text(execute(command, options_of(command, values, files, monitor), monitor));
  });
}

py::object drate_dthat(const Texts& values, const Texts& files, const Array& that,
                       const py::function& warn) {
  const analytic::Prediction prediction = interruptibly(warn, [&](const Monitor& monitor) {
    const Options options = options_of("analytic", values, files, monitor);
    const Scene scene = read_scene(options);
    if (scene.sightlines.size() > 1) throw InputError("drate_dthat takes one line of sight.");
    if (options.has("efficiency")) throw InputError("--efficiency does not apply to drate_dthat.");
    for (const std::string& note : table_notes(options.files())) monitor.warn(note);
    if (const auto note = density_note(scene.model.galaxy.local_density, "--local-density"))
      monitor.warn(*note);
    for (const std::string& note : analytic::low_mass_notes(scene.model, scene.sightlines[0]))
      monitor.warn(note);
    return analytic::predict(scene.model, scene.sightlines[0]);
  });
  return py::vectorize([&](double days) { return days <= 0 ? 0 : prediction.rate_per_day(days); })(
      that);
}

/// The columns of --light-curves, for one event of the catalog that those options make.
py::dict observed_curve(const Texts& values, const Texts& files, std::size_t line,
                        const std::string& population, std::uint64_t draw) {
  const Options options = options_of("catalog", values, files);
  const auto cpu = kernel::make_cpu_backend(*kernel::instruction_sets().front(), 1);
  Scene scene = read_scene(options, line);
  if (scene.any(&Survey::seeks_threshold)) {
    Scene whole = read_scene(options);
    settle_threshold(whole, *cpu, {});
    scene.sightlines[0].threshold = whole.sightlines[line].threshold;
  }
  const Model& model = scene.model;
  const Survey& survey = scene.sightlines[0].survey;
  const std::vector<Lenses> parts = model.parts();
  const auto part = std::find_if(parts.begin(), parts.end(),
                                 [&](const Lenses& own) { return own.name == population; });
  if (!survey.has_log()) throw InputError("this catalog was not made with an observing log.");
  const EventSource source(model, scene.sightlines[0], read_seed(options).value_or(0),
                           survey.observing().season, std::vector<double>(parts.size(), 1));
  const auto drawn =
      part == parts.end()
          ? std::nullopt
          : source.redraw(*cpu, static_cast<std::uint32_t>(part - parts.begin()), draw);
  if (!drawn) throw InputError("this event is not one that the catalog's options give.");
  const LensingEvent event = source.build(*drawn);
  const Log& log = *survey.observing().log;
  const std::vector<Column> columns = curve_columns(log.bands);
  std::vector<py::list> cells(columns.size());
  for_each_curve_row(source.visits()->curves(), log, !log.bands[0].empty(), 0, event,
                     source.stream(drawn->part), [&](std::span<const Cell> row) {
                       auto column = cells.begin();
                       const auto put = [&](auto cell) {
                         if constexpr (std::is_same_v<decltype(cell), Reals>) {
                           for (const double value : cell) (column++)->append(value);
                         } else {
                           (column++)->append(cell);
                         }
                       };
                       for (const Cell& cell : row) std::visit(put, cell);
                     });
  py::dict found;
  for (std::size_t i = 0; i < columns.size(); ++i) found[columns[i].name.c_str()] = cells[i];
  found["t_0"] = event.t_0;
  return found;
}

/// With the options that make it again, bit for bit, in another process.
struct PortableLikelihood {
  Options options;
  ModelLikelihood likelihood;
  py::function warn;
};

std::unique_ptr<PortableLikelihood> make_likelihood(const Texts& values, const Texts& files,
                                                    const py::function& warn) {
  Options options;
  ModelLikelihood made = interruptibly(warn, [&](const Monitor& monitor) {
    options = resolve_options("Likelihood", kLikelihood, given_options(values, files), monitor);
    ChosenAnalysis chosen = read_analysis(options, "Likelihood", {}, monitor);
    for (const std::string& note : caveats(chosen.scene, options)) monitor.warn(note);
    chosen.analysis.sample({}, read_mass_range(options), monitor);
    const SurveySamples& samples = chosen.analysis.samples;
    if (!samples.disagreements.empty())
      throw RunError("the check of the light curves failed: {}.", samples.disagreements[0]);
    if (!samples.is_empty()) {
      options.set("seed", std::to_string(chosen.sampling.seed));
      const double stellar = chosen.analysis.response_at({}, monitor).stellar_events();
      for (const std::string& note : sampling_notes(chosen, stellar)) monitor.warn(note);
    }
    return ModelLikelihood(chosen.inputs, std::move(chosen.analysis), monitor);
  });
  return std::make_unique<PortableLikelihood>(PortableLikelihood{options, std::move(made), warn});
}

/// The name, placeholder and help of each option that a command takes.
std::vector<std::array<std::string_view, 3>> options_for(std::string_view name) {
  unsigned use = kLikelihood;
  for (const Command& command : commands()) use = command.name == name ? command.use : use;
  std::vector<std::array<std::string_view, 3>> listed;
  for (const OptionSpec& option : option_table()) {
    if ((option.uses & use) != 0) listed.push_back({option.name, option.value, option.help});
  }
  return listed;
}

template <class Map>
py::dict as_bytes(const Map& texts) {
  py::dict found;
  for (const auto& [name, text] : texts) found[py::bytes(name)] = py::bytes(text);
  return found;
}

/// Calls keep the GIL, which is what makes one object safe among threads.
void define_likelihood(py::module_& module) {
  using Self = PortableLikelihood;
  py::class_<Self>(module, "Likelihood")
      .def(py::init(&make_likelihood))
      .def("__call__",
           [](Self& self, std::map<std::string, double> numbers) {
             return self.likelihood(std::move(numbers), {.warn = [&](const std::string& note) {
                                      self.warn(py::bytes(note));
                                    }});
           })
      .def_property_readonly(
          "events", [](const Self& self) { return self.likelihood.analysis().events.size(); })
      .def("inputs", [](const Self& self) {
        return py::make_tuple(as_bytes(self.options.values()),
                              as_bytes(self.options.files().contents()));
      });
}

void define_functions(py::module_& module) {
  module.def("density",
             [](const Texts& values, const Array& radius, const Array& height) -> py::object {
               const Galaxy galaxy = galaxy_of(values);
               return py::vectorize([&](double r, double z) {
                 return analytic::density(galaxy, r, z) / 1e9;
               })(radius, height);
             });
  module.def(
      "potential", [](const Texts& values, const Array& radius, const Array& height) -> py::object {
        const analytic::Potential potential(galaxy_of(values, "potential"));
        return py::vectorize([&](double r, double z) { return potential(r, z); })(radius, height);
      });
  module.def("rotation_curve", [](const Texts& values, const Array& radius) -> py::object {
    const Galaxy galaxy = galaxy_of(values);
    return py::vectorize([&](double r) { return rotation_curve(galaxy, std::abs(r)); })(radius);
  });
  module.def("distribution_function",
             [](const Texts& values, const Array& energy, const Array& spin) -> py::object {
               const analytic::DistributionFunction function(galaxy_of(values, "F(E, L_z)"));
               return py::vectorize([&](double e, double l) { return function(e, l) / 1e9; })(
                   energy, spin);
             });
  module.def("halo_note", [](const Texts& values) {
    return density_note(galaxy_of(values).local_density, "--local-density");
  });
  module.def("describe_halo",
             [](const Texts& values) { return to_text(describe(galaxy_of(values))); });
  module.def("drate_dthat", drate_dthat);
  module.def("observed_curve", observed_curve);
  module.def("magnification", py::vectorize([](double u, double rho, double limb) {
               if (rho != 0 && !(rho >= 1e-100 && rho <= 1e4))
                 throw InputError("rho {} is out of range. Use 1e-100 to 10000, or 0.", rho);
               if (!(limb >= 0 && limb <= 1))
                 throw InputError("limb_darkening {} is out of range. Use 0 to 1.", limb);
               return rho == 0 || std::isnan(u) ? magnification(u)
                                                : 1 + excess_magnification(u, rho, limb);
             }));
}

}  // namespace
}  // namespace machosim

PYBIND11_MODULE(_core, module) {
  module.attr("version") = MACHOSIM_VERSION;
  module.def("execute", machosim::execute_command);
  module.def("options", machosim::options_for);
  module.def("placeholder", [](const std::string& name) {
    const machosim::OptionSpec* const option = machosim::find_option(name);
    return std::string(option == nullptr ? "?" : option->value);
  });
  module.def("knows_unit",
             [](const std::string& text) { return machosim::parse_unit(text).has_value(); });
  machosim::define_functions(module);
  machosim::define_likelihood(module);
}
