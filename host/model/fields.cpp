#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "host/io/text_table.h"
#include "host/model/sightline.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr std::size_t kMostFields = 100000;
constexpr std::size_t kLongestName = 200;

bool is_name(const Heading& h) { return h.is({"name", "field", "target", "fieldname", "fieldid"}); }
bool is_glon(const Heading& h) { return h.is({"glon", "l", "galacticlongitude"}); }
bool is_glat(const Heading& h) { return h.is({"glat", "b", "galacticlatitude"}); }
bool is_ra(const Heading& h) { return h.is({"ra", "raj2000", "raicrs", "rightascension"}); }
bool is_dec(const Heading& h) {
  return h.is({"dec", "de", "decj2000", "dej2000", "decicrs", "deicrs", "declination"});
}
bool is_distance(const Heading& h) {
  return h.is({"distance", "dist", "d", "ds", "sourcedistance"});
}
bool is_exposure(const Heading& h) { return h.is({"exposure", "staryears"}); }

bool is_known(const Heading& h) {
  return is_name(h) || is_glon(h) || is_glat(h) || is_ra(h) || is_dec(h) || is_distance(h) ||
         is_exposure(h);
}

double within(const TextTable::Row& row, std::size_t column, double value, Allowed allowed) {
  if (!allowed.holds(value)) row.refuse(column, "is out of range. Use " + allowed.text());
  return value;
}

double angle(const TextTable::Row& row, std::size_t column, Allowed allowed, bool hours = false) {
  const std::string cell = row.text(column);
  const auto parts = is_numeric(cell) ? std::nullopt : parse_sexagesimal(cell, hours);
  return within(row, column, parts ? *parts : row.quantity(column, "deg"), allowed);
}

}  // namespace

std::vector<Sightline> parse_fields(const std::string& name, std::string bytes) {
  const TextTable table(name, std::move(bytes), is_known);
  const bool galactic = table.find(is_glon) && table.find(is_glat);
  const auto longitude = table.find(galactic ? is_glon : is_ra);
  const auto latitude = table.find(galactic ? is_glat : is_dec);
  const auto distance = table.find(is_distance);
  const auto exposure = table.find(is_exposure);
  auto label = table.find(is_name);
  if (!label) label = table.find([](const Heading& heading) { return heading.is({"id"}); });
  if (!longitude || !latitude || !distance) {
    throw InputError(
        "--fields {} needs a header that names its columns: name, glon and glat or ra and dec, and "
        "distance.",
        name);
  }

  std::vector<Sightline> lines;
  std::set<std::string> names;
  std::map<std::tuple<double, double, double>, unsigned> visits;
  table.for_each_row([&](const TextTable::Row& row) {
    if (lines.size() == kMostFields)
      throw InputError("{} has more than {} fields.", name, kMostFields);
    Sightline& line = lines.emplace_back();
    line.name = label ? row.text(*label) : fmt::format("field{}", lines.size());
    if (line.name.empty() || line.name.size() > kLongestName ||
        std::any_of(line.name.begin(), line.name.end(), [](unsigned char c) { return c < ' '; })) {
      row.refuse(*label, fmt::format("is no name. Use 1 to {} printable characters", kLongestName));
    }
    if (lower_case(line.name) == "total")
      row.refuse(*label, "looks like a row of sums. Remove or rename it");
    if (!names.insert(line.name).second) row.refuse(*label, "names an earlier field too");
    const double across =
        angle(row, *longitude, galactic ? kLongitudes : kRightAscensions, !galactic);
    const double up = angle(row, *latitude, kLatitudes);
    line.direction = normalised(galactic ? Galactic{across, up} : from_icrs(across, up));
    line.distance = within(row, *distance, row.quantity(*distance, "kpc"), kDistances);
    if (exposure)
      line.exposure = within(row, *exposure, row.quantity(*exposure, "staryears"), kExposures);
    line.repeat = visits[{line.direction.glon, line.direction.glat, line.distance}]++;
  });
  if (lines.empty()) throw InputError("{} has no rows.", name);
  return lines;
}

}  // namespace machosim
