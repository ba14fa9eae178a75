#include "host/inputs/read_halo.h"

#include <algorithm>

#include "host/options/option_table.h"
#include "host/support/text.h"

namespace machosim {
namespace {

Galaxy read_preset(const Options& options) {
  std::vector<std::string> names;
  for (const Galaxy& preset : halo_presets()) names.emplace_back(preset.name);
  names.emplace_back("none");
  const std::string name = options.choice("halo", names).value_or(names[0]);
  if (name == "none") return kNoHalo;
  return halo_presets()[std::find(names.begin(), names.end(), name) - names.begin()];
}

std::optional<double> read_halo_number(const Options& options, const std::string& option,
                                       Allowed allowed) {
  const std::string text = lower_case(options.text(option).value_or(""));
  if (option == "disk" && text == "canonical") return kCanonicalDisk;
  if (option == "disk" && text == "maximal") return kMaximalDisk;
  if (option == "disk" && text == "none") return 0;
  // q's range depends on β, so `make_galaxy` gives the better message.
  if (option == "q" && parse_number(text)) return parse_number(text);
  return options.number(option, allowed);
}

}  // namespace

HaloInputs read_halo(const Options& options) {
  HaloInputs inputs{read_preset(options)};
  const std::vector<HaloNumber> numbers = halo_numbers(inputs.galaxy);
  const std::string reason = "to --halo " + std::string(inputs.galaxy.name);
  for (const OptionSpec& option : option_table()) {
    if (option.group != "Halo" || option.name == "halo" || option.name == "halo-fraction") continue;
    const std::string name(option.name);
    const auto number = std::find_if(numbers.begin(), numbers.end(), [&](const HaloNumber& own) {
      return own.name == replace_all(name, "-", "_");
    });
    if (number != numbers.end()) {
      double& value = inputs.galaxy.*number->member;
      value = read_halo_number(options, name, number->allowed).value_or(value);
    } else if (name != "vcirc" || !inputs.galaxy.has_halo()) {
      options.forbid({name}, reason);
    }
  }
  options.exclusive({"v0", "vcirc"});
  inputs.vcirc = options.number("vcirc", kHaloSpeeds);
  return inputs;
}

}  // namespace machosim
