#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "host/model/efficiency.h"
#include "host/support/errors.h"
#include "host/survey/observed_events.h"

namespace machosim {

/// Offers the bytes to every reader of tables. Each must refuse them with an InputError or return
/// something usable; anything else escapes as an exception.
inline void read_every_way(const std::string& bytes) {
  const auto require = [](bool holds) {
    if (!holds) throw std::logic_error("a reader returned an unusable table");
  };
  const auto require_sound = [&](const Curve& curve) {
    require(curve.x.size() >= 2 &&
            std::is_sorted(curve.x.begin(), curve.x.end(), std::less_equal<>()));
    require(std::all_of(curve.y.begin(), curve.y.end(),
                        [](double y) { return y >= 0 && std::isfinite(y); }));
  };
  const auto attempt = [&](Options options, auto read) {
    options.files().provide("table", bytes);
    try {
      read(options);
    } catch (const InputError&) {
      return;  // a clear refusal is a right answer
    }
  };
  const auto efficiency = [&](const Options& options) { require_sound(*read_efficiency(options)); };
  attempt({{"efficiency", "table"}}, efficiency);
  attempt({{"efficiency", "table"}, {"efficiency-time", "log10_tE"}, {"efficiency-column", "2"}},
          efficiency);
  attempt({}, [&](const Options&) { require_sound(parse_mass_table("table", bytes)); });
  attempt({}, [&](const Options&) {
    for (const Sightline& line : parse_fields("table", bytes)) {
      require(line.direction.glon >= 0 && line.direction.glon < 360 &&
              kDistances.holds(line.distance));
    }
  });
  attempt({{"events", "table"}}, [&](const Options& options) {
    const Scene scene{{.galaxy = {}, .efficiency = std::make_shared<Curve>(Curve{{0, 9}, {1, 1}})},
                      {named_targets()[0]}};
    for (const ObservedEvent& event : read_events(options, scene)) require(event.that >= 1);
  });
}

}  // namespace machosim
