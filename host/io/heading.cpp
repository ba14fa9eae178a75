#include "host/io/heading.h"

#include <algorithm>
#include <array>
#include <numbers>
#include <vector>

#include "host/support/text.h"

namespace machosim {
namespace {

struct Unit {
  std::string_view spellings;  ///< each between spaces; the first is the one that is kept
  std::string_view base;
  double size;
};

constexpr std::array kUnits{
    Unit{" d day days ", "d", 1},
    Unit{" h hr hrs hour hours ", "d", 1.0 / 24},
    Unit{" min minutes ", "d", 1.0 / 1440},
    Unit{" sec seconds ", "d", 1.0 / 86400},
    Unit{" yr yrs year years ", "d", 365.25},
    Unit{" kpc ", "kpc", 1},
    Unit{" pc ", "kpc", 1e-3},
    Unit{" mpc ", "kpc", 1e3},
    Unit{" deg degree degrees ", "deg", 1},
    Unit{" rad radians ", "deg", 180 / std::numbers::pi},
    Unit{" hourangle ", "deg", 15},
    Unit{" msun msol solmass ", "msun", 1},
    Unit{" kg ", "msun", 1 / 1.98841e30},
    Unit{" g grams ", "msun", 1 / 1.98841e33},
    Unit{" mearth ", "msun", 3.00349e-6},
    Unit{" mjup ", "msun", 9.54594e-4},
    Unit{" percent pct ", "", 0.01},
    Unit{" staryears staryear staryr ", "staryears", 1},
};

const Unit* find_unit(std::string_view word) {
  const std::string spaced = " " + std::string(word) + " ";
  const auto* const found = std::find_if(kUnits.begin(), kUnits.end(), [&](const Unit& unit) {
    return unit.spellings.find(spaced) != std::string_view::npos;
  });
  return found == kUnits.end() ? nullptr : found;
}

std::vector<std::string> words_of(std::string_view name) {
  std::string text = lower_case(name);
  for (const auto& [from, to] : {std::pair{"ψ", "psi"},
                                 {"Ψ", "psi"},
                                 {"ε", "eps"},
                                 {"ϵ", "eps"},
                                 {"\u0302", "hat"},
                                 {"%", " percent "},
                                 {"°", " deg "},
                                 {"☉", "sun"},
                                 {"⊙", "sun"},
                                 {"₁₀", "10"},
                                 {"(s)", " sec "},
                                 {"[s]", " sec "}}) {
    text = replace_all(text, from, to);
  }
  std::vector<std::string> words(1);
  for (const char letter : text) {
    if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9')) {
      words.back() += letter;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  // "M_sun", "star-years" and "log_10" are one word each.
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    const std::string pair = words[i] + words[i + 1];
    if (pair != "log10" && find_unit(pair) == nullptr) continue;
    words[i] = pair;
    words.erase(words.begin() + static_cast<std::ptrdiff_t>(i) + 1);
  }
  return words;
}

}  // namespace

Heading::Heading(std::string_view name) : text(trim(name)) {
  for (const std::string& word : words_of(name)) {
    const Unit* const named = key.empty() ? nullptr : find_unit(word);
    if (named != nullptr) {
      unit = named->spellings.substr(1, named->spellings.find(' ', 1) - 1);
    } else if (word != "center" && word != "centre" && word != "in" && word != "solar" &&
               word != "masses") {
      key += word;
    }
  }
  // A bare "log" is to base 10, as everywhere in astronomy.
  for (const std::string_view prefix : {"log10", "log", "lg", "ln"}) {
    if (!key.starts_with(prefix)) continue;
    scale = prefix == "ln" ? Scale::kNaturalLog : Scale::kLog10;
    key.erase(0, prefix.size());
    break;
  }
}

bool Heading::is(std::initializer_list<std::string_view> keys) const {
  return std::find(keys.begin(), keys.end(), key) != keys.end();
}

bool is_unit(std::string_view cell) {
  const std::vector<std::string> words = words_of(cell);
  return words.size() == 1 && find_unit(words[0]) != nullptr;
}

double conversion(std::string_view unit, std::string_view wanted) {
  if (unit.empty()) return 1;
  const Unit* const found = find_unit(unit == "h" && wanted == "deg" ? "hourangle" : unit);
  return found != nullptr && found->base == wanted ? found->size : 0;
}

}  // namespace machosim
