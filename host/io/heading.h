#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace machosim {

enum class Scale : std::uint8_t { kLinear, kLog10, kNaturalLog };

/// A column's name, taken apart. "log10(t_E / days)" has the key "te", the unit "d" and kLog10.
struct Heading {
  std::string text;
  std::string key;   ///< lower-case letters and digits
  std::string unit;  ///< in one spelling; empty if the name gives none
  Scale scale = Scale::kLinear;

  explicit Heading(std::string_view name);

  [[nodiscard]] bool is(std::initializer_list<std::string_view> keys) const;
};

/// Whether a cell holds a unit and nothing else, as in a row of units under the header.
bool is_unit(std::string_view cell);

/// What a value in `unit` is multiplied by to be in `wanted`; 0 if they measure different things.
double conversion(std::string_view unit, std::string_view wanted);

}  // namespace machosim
