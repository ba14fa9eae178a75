// Numbers of a model that are free to vary, and the model at any values of them.
//
// A name is an option's, such as "core-radius", or a population's key, such as "mw-bar.yaw". One
// number of a list is picked by its place from 1: "mass-function.2" is a lognormal's width.
#pragma once

#include <span>

#include "host/model/inputs.h"

namespace machosim {

class Parameters {
 public:
  /// A name that is no number of this model is an InputError.
  Parameters(Inputs inputs, const std::vector<std::string>& names);

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  /// With underscores.
  [[nodiscard]] const std::string& name(std::size_t i) const { return entries_[i].name; }
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;
  /// The values that the options give them.
  [[nodiscard]] const std::vector<double>& start() const { return start_; }

  /// Values that the model does not allow are an InputError. `only` is as for `make_scene`. The
  /// scenes share the quadratures that they have in common.
  [[nodiscard]] Scene scene_at(std::span<const double> values,
                               std::optional<std::size_t> only = std::nullopt) const;

  /// The same, but values that are not allowed give nothing, and say why in `complaint`. A sound
  /// model that the quadratures cannot integrate is still an error.
  [[nodiscard]] std::optional<Scene> scene_if_allowed(std::span<const double> values,
                                                      std::string* complaint = nullptr) const;
  /// "q = 0.8, v0 = 200", for a message.
  [[nodiscard]] std::string text_of(std::span<const double> values) const;

 private:
  struct Entry {
    std::string name, list;  ///< the second has no place at its end
    std::size_t place;
  };

  void add(const std::string& given, const Scene& scene);

  Inputs inputs_;
  std::vector<Entry> entries_;
  std::vector<double> start_;
  std::shared_ptr<Memo> memo_;
};

}  // namespace machosim
