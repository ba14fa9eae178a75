#include "host/model/observing/stars.h"

#include <algorithm>
#include <numeric>

#include "host/model/source_disks.h"
#include "host/support/errors.h"
#include "host/support/text.h"
#include "host/tables/table.h"

namespace machosim {
namespace {

constexpr Allowed kBlends{1e-6, 1};
constexpr Allowed kStarWeights{0, 1e30};

struct Star {
  double radius, weight, blend;
  std::vector<double> magnitudes;

  auto operator<=>(const Star&) const = default;
};

/// Sorted, so that the order of a table's rows changes nothing.
Stars tabulate_stars(std::vector<Star> list, bool has_radii) {
  std::sort(list.begin(), list.end());
  Stars stars;
  stars.bands = list[0].magnitudes.size();
  for (const Star& star : list) {
    stars.blends.push_back(star.blend);
    stars.shares.push_back(star.weight);
    if (has_radii) stars.radii.push_back(star.radius);
    stars.rows.push_back(static_cast<float>(star.blend));
    for (const double magnitude : star.magnitudes) {
      stars.magnitudes.push_back(magnitude);
      stars.rows.push_back(static_cast<float>(star.blend / flux_of(magnitude - kUnitMagnitude)));
      stars.brightest = std::min(stars.brightest, stars.rows.back());
      stars.faintest = std::max(stars.faintest, stars.rows.back());
    }
  }
  std::partial_sum(stars.shares.begin(), stars.shares.end(), stars.shares.begin());
  const double total = stars.shares.back();
  for (double& share : stars.shares) share /= total;
  return stars;
}

/// "r", "mag_r" or "rmag". Letter case counts only where it tells two columns apart.
std::optional<Heading> find_band(const Table& table, const std::string& band) {
  std::vector<Heading> found;
  for (const Heading& heading : table.headings()) {
    for (const std::string& form : {band, "mag" + band, band + "mag", "magnitude" + band}) {
      const auto reading = heading.as(Heading(form).whole);
      if (!reading || band.empty()) continue;
      found.push_back(*reading);
      break;
    }
  }
  if (found.size() > 1) {
    const std::string names = labels_of(found);
    std::erase_if(found, [&](const Heading& heading) {
      return replace_all(heading.text, "mag", "").find(band) == std::string::npos;
    });
    if (found.size() != 1)
      throw InputError("{}: {} could each be the band {}. Keep one.", table.name(), names, band);
  }
  return found.empty() ? std::nullopt : std::optional(found[0]);
}

std::vector<Conversion> take_magnitudes(Table& table, const std::vector<std::string>& bands) {
  std::optional<Heading> every = table.find("mag magnitude");
  if (!table.has_header() && table.headings().size() == 1) every = table.headings()[0];
  std::vector<Conversion> columns;
  std::optional<Conversion> shared;
  for (const std::string& band : bands) {
    if (const auto own = find_band(table, band)) {
      columns.push_back(table.take(*own, "magnitude in " + band, "mag"));
      continue;
    }
    if (!every) {
      throw InputError(
          "--magnitudes {} needs a column named mag{}. It has {}.", table.name(),
          band.empty() ? ", since the log has no bands" : ", or one for the log's band " + band,
          labels_of(table.headings()));
    }
    if (!shared) shared = table.take(*every, "magnitude", "mag");
    columns.push_back(*shared);
  }
  return columns;
}

Stars read_star_table(const Options& options, const std::string& name,
                      const std::vector<std::string>& bands) {
  std::string keys = "weight blend radius";
  for (const std::string& band : bands)
    keys += fmt::format(" {0} mag{0} {0}mag magnitude{0}", Heading(band).whole);
  Table table(options.files(), name, {.first = "mag magnitude", .others = keys}, 256 * kMiB);
  if (table.size() > kMostStars)
    throw InputError("--magnitudes {} has more than {} stars.", name, kMostStars);
  const std::vector<Conversion> magnitudes = take_magnitudes(table, bands);
  const auto optional = [&](Keys names, const char* role, const char* unit) {
    const auto heading = table.find(names);
    return heading ? std::optional(table.take(*heading, role, unit)) : std::nullopt;
  };
  const auto weight = optional("weight weights", "weight", "");
  const auto blend = optional("blend blending", "blend", "");
  const auto radius = optional("radius sourceradius", "radius", "solRad");
  if (blend) options.forbid({"blend"}, "beside the blend column of --magnitudes");
  const double every_blend = options.number("blend", kBlends).value_or(1);
  table.note_unused("num count frac prob pdf fs rad rs");

  std::vector<Star> list;
  table.for_each_row([&](const Table::Row& row) {
    const auto value = [&](const std::optional<Conversion>& column, Allowed allowed,
                           double otherwise) {
      const double found = column ? row.value(*column) : otherwise;
      if (column && !allowed.holds(found))
        row.refuse(column->column, "is out of range. Use " + allowed.text());
      return found;
    };
    Star star{value(radius, kSourceRadii, 0),
              value(weight, kStarWeights, 1),
              value(blend, kBlends, every_blend),
              {}};
    for (const Conversion& column : magnitudes)
      star.magnitudes.push_back(value(column, kMagnitudes, 0));
    if (star.weight > 0) list.push_back(std::move(star));
  });
  if (list.empty()) throw InputError("--magnitudes {} has no stars with any weight.", name);
  table.finish();
  return tabulate_stars(std::move(list), radius.has_value());
}

}  // namespace

std::shared_ptr<const Stars> read_stars(const Options& options,
                                        const std::vector<std::string>& bands) {
  options.exclusive({"magnitude", "magnitudes"});
  if (const auto file = options.text("magnitudes")) {
    return options.files().parsed(
        fmt::format("stars {} {} {}", join(bands, ","), options.text("blend").value_or(""), *file),
        [&] { return std::make_shared<Stars>(read_star_table(options, *file, bands)); });
  }
  const auto magnitude = options.number("magnitude", kMagnitudes);
  if (!magnitude)
    throw InputError("an observing log needs its stars' --magnitude, or a table in --magnitudes.");
  return std::make_shared<Stars>(tabulate_stars(
      {{0, 1, options.number("blend", kBlends).value_or(1), std::vector(bands.size(), *magnitude)}},
      false));
}

}  // namespace machosim
