#include "host/inference/parameters.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "host/model/option_table.h"
#include "host/model/populations/definition.h"
#include "host/support/errors.h"
#include "host/support/text.h"
#include "host/tables/heading.h"

namespace machosim {
namespace {

constexpr std::size_t kMostFree = 12;

/// "lognormal:1,2" has the prefix "lognormal:" and two parts.
struct NumberList {
  explicit NumberList(const std::string& text)
      : prefix(text.substr(0, text.find(':') + 1)), parts(split(text.substr(prefix.size()), ',')) {}

  std::string prefix;
  std::vector<std::string> parts;
};

/// NAME.KEY's value as it stands, or nothing.
std::string population_text(const Model& model, const std::string& option) {
  const std::string key = option.substr(option.find('.') + 1);
  Populations all = model.lenses;
  if (model.sources)
    all.insert(all.end(), model.sources->populations.begin(), model.sources->populations.end());
  for (const auto& population : all) {
    if (replace_all(population->name, "-", "_") + "." + key != option) continue;
    if (population->keys.contains(key)) return population->keys.at(key);
    if (is_among(key, "yaw tilt position_angle inclination rotation rotation_radius")) return "0";
    return key == "axis_ratios" ? "1,1" : key == "boxiness" ? "2" : "";
  }
  return "";
}

/// The same for an option, with its default.
std::string option_text_of(const Scene& scene, const Options& options, const std::string& option) {
  const Json galaxy = describe(scene.model.galaxy);
  const std::string key = option == "vcirc" ? "vcirc_sun" : replace_all(option, "-", "_");
  if (galaxy.contains(key)) return to_text(galaxy[key]);
  if (option == "distance" && scene.sightlines.size() == 1)
    return show(scene.sightlines[0].distance);
  if (option == "source-slope" || option == "limb-darkening")
    return options.text(option).value_or("0");
  const OptionSpec* const spec = find_option(option);
  const bool is_of_model =
      spec != nullptr && (option == "mass-function" || spec->group == "Lines of sight" ||
                          spec->group == "Populations" || spec->group == "Source size");
  return is_of_model ? options.text(option).value_or("") : "";
}

}  // namespace

Parameters::Parameters(Options options, const std::vector<std::string>& names)
    : options_(std::move(options)) {
  spell_out_overrides(options_);
  const Scene scene = read_scene(options_);
  memo_ = std::make_shared<Memo>(64 + 4 * scene.sightlines.size() * scene.model.parts().size());
  for (const std::string& name : names) add(name, scene);
  if (find("v0") && find("vcirc"))
    throw InputError("v0 and vcirc cannot both be free, since each sets the other.");
  if (find("v0")) options_.erase("vcirc");
  if (find("vcirc")) options_.erase("v0");
  static_cast<void>(scene_at(start_, 0));
}

void Parameters::add(const std::string& given, const Scene& scene) {
  Entry entry{replace_all(given, "-", "_"), replace_all(given, "-", "_"), {}};
  if (find(entry.name)) throw InputError("{} is named twice.", excerpt(given));
  const std::size_t dot = entry.name.rfind('.');
  if (const auto place =
          dot == std::string::npos ? std::nullopt : parse_count(entry.name.substr(dot + 1))) {
    entry.option.resize(dot);
    entry.place = *place - 1;
  }
  if (!is_override(entry.option)) entry.option = replace_all(entry.option, "_", "-");
  const std::string text = is_override(entry.option)
                               ? population_text(scene.model, entry.option)
                               : option_text_of(scene, options_, entry.option);
  const std::vector<std::string> parts = NumberList(text).parts;
  const bool is_list = parts.size() > 1 && parse_number(parts[0]);
  if (is_list && !(entry.place && *entry.place < parts.size()))
    throw InputError("{0} is {1}. Name one of its numbers, from {0}.1 to {0}.{2}.", entry.option,
                     text, parts.size());
  const auto value = parse_number(is_list ? parts[entry.place.value_or(0)] : text);
  if (!value || is_list != entry.place.has_value()) {
    throw InputError(
        "'{}' is no number of this model. Name an option that has one, such as q or core-radius, "
        "or a population's key, such as mw-bar.yaw.",
        excerpt(given));
  }
  options_.set(entry.option, text);
  entries_.push_back(std::move(entry));
  start_.push_back(*value);
}

std::optional<std::size_t> Parameters::find(std::string_view name) const {
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    if (entries_[i].name == name) return i;
  }
  return std::nullopt;
}

Scene Parameters::scene_at(std::span<const double> values, std::optional<std::size_t> only) const {
  Options options = options_;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const Entry& entry = entries_[i];
    NumberList list(options.text(entry.option).value_or(""));
    list.parts.at(entry.place.value_or(0)) = show(values[i]);
    options.set(entry.option, list.prefix + join(list.parts, ","));
  }
  Scene scene = read_scene(options, only);
  scene.model.memo = memo_;
  return scene;
}

std::vector<std::string> read_free_names(const Options& options) {
  if (!options.has("free")) return {};
  std::vector<std::string> names = split(options.text("free").value_or(""), ',');
  std::erase_if(names, [](const std::string& name) {
    return name.empty() || is_among(name, "mass halo-fraction halo_fraction");
  });
  if (names.size() > kMostFree)
    throw InputError("--free passes the limit of {} numbers.", kMostFree);
  return names;
}

}  // namespace machosim
