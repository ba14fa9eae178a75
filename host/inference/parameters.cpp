#include "host/inference/parameters.h"

#include "host/model/named_numbers.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {

Parameters::Parameters(Inputs inputs, const std::vector<std::string>& names)
    : inputs_(std::move(inputs)) {
  const Scene scene = make_scene(inputs_);
  memo_ = std::make_shared<Memo>(64 + 4 * scene.sightlines.size() * scene.model.parts().size());
  for (const std::string& name : names) add(name, scene);
  if (find("v0") && find("vcirc"))
    throw InputError("v0 and vcirc cannot both be free, since each sets the other.");
}

void Parameters::add(const std::string& given, const Scene& scene) {
  Entry entry{replace_all(given, "-", "_"), replace_all(given, "-", "_"), 0};
  if (find(entry.name)) throw InputError("{} is named twice.", excerpt(given));
  const std::size_t dot = entry.name.rfind('.');
  const auto place =
      dot == std::string::npos ? std::nullopt : parse_count(entry.name.substr(dot + 1));
  if (place) entry.list.resize(dot);
  entry.place = place.value_or(1) - 1;
  spell_out(inputs_, entry.list, scene);
  const std::vector<NumberSlots> slots = slots_named(inputs_, entry.list);
  const std::size_t count = slots.empty() ? 0 : slots[0].size();
  if (count > 1 && !(place && entry.place < count))
    throw InputError("{0} has {1} numbers. Name one of them, from {0}.1 to {0}.{1}.",
                     excerpt(given.substr(0, entry.list.size())), count);
  if (count == 0 || (count == 1 && place)) {
    throw InputError(
        "'{}' is no number of this model. Name an option that has one, such as q or core-radius, "
        "or a population's key, such as mw-bar.yaw.",
        excerpt(given));
  }
  start_.push_back(*slots[0][entry.place].value);
  entries_.push_back(std::move(entry));
}

std::optional<std::size_t> Parameters::find(std::string_view name) const {
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    if (entries_[i].name == name) return i;
  }
  return std::nullopt;
}

Scene Parameters::scene_at(std::span<const double> values, std::optional<std::size_t> only) const {
  Inputs inputs = inputs_;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    for (const NumberSlots& slots : slots_named(inputs, entries_[i].list)) {
      const NumberSlot& slot = slots.at(entries_[i].place);
      if (!slot.allowed.holds(values[i]))
        throw InputError("{} {} is out of range. Use {}.", name(i), show(values[i]),
                         slot.allowed.text());
      *slot.value = values[i];
    }
  }
  Scene scene = make_scene(inputs, only);
  scene.model.memo = memo_;
  return scene;
}

std::optional<Scene> Parameters::scene_if_allowed(std::span<const double> values,
                                                  std::string* complaint) const try {
  return scene_at(values);
} catch (const BeyondQuadrature&) {
  throw;
} catch (const InputError& error) {
  if (complaint != nullptr) *complaint = error.what();
  return std::nullopt;
}

std::string Parameters::text_of(std::span<const double> values) const {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < size(); ++i)
    parts.push_back(fmt::format("{} = {:.6g}", name(i), values[i]));
  return join(parts, ", ");
}

}  // namespace machosim
