#include "host/model/time_axis.h"

#include <algorithm>
#include <cmath>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr Keys kEinsteinTime = "te tein teinstein einsteintime einsteintimescale";
constexpr Keys kDiameterTime = "that hatt";
constexpr Keys kSomeTime = "t time timescale duration days hours";

std::optional<std::string> axis_option(const Options& options, const std::string& option) {
  return options.choice(option, {"tE", "that", "log10_tE", "log10_that"});
}

/// Advice to say that values are logarithms is safe only if they cannot be anything else.
bool look_like_logarithms(const std::vector<double>& values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return !values.empty() && *least < 0 && *least > -12 && *most < 6;
}

}  // namespace

Keys duration_keys() {
  static const std::string keys = fmt::format("{} {} {}", kEinsteinTime, kDiameterTime, kSomeTime);
  return keys;
}

std::optional<Heading> find_duration(const Table& table, const Options& options,
                                     const std::string& option, Bound bound) {
  const bool asks_einstein = axis_option(options, option).value_or("").ends_with("tE");
  for (const Keys keys : {asks_einstein ? kEinsteinTime : kDiameterTime,
                          asks_einstein ? kDiameterTime : kEinsteinTime, kSomeTime}) {
    if (auto found = table.find(keys, bound)) return found;
  }
  return std::nullopt;
}

TimeAxis::TimeAxis(Table& table, Heading heading, const Options& options, const std::string& option)
    : is_lower_edge_(heading.bound == Bound::kLower) {
  const auto axis = axis_option(options, option);
  const bool asks_einstein = axis && axis->ends_with("tE");
  const bool asks_logarithm = axis && axis->starts_with("log10");
  heading = heading.as(duration_keys()).value_or(heading);
  const bool is_stated = heading.is(kEinsteinTime) || heading.is(kDiameterTime);
  if (!is_stated && !axis) {
    throw InputError(
        "{} does not say what its times are. They would be taken from {}. Give --{} tE, that, "
        "log10_tE or log10_that (that = 2 tE).",
        table.name(), heading.label(), option);
  }
  const std::optional<Unit> unit = table.unit_of(heading);
  const bool is_logarithm = unit && unit->log_base != 0;
  // A logarithm that only the unit shows, as dex(d) does, is no more in the option's way than "h".
  const bool contradicts =
      (is_stated && heading.is(kEinsteinTime) != asks_einstein) ||
      (asks_logarithm ? (is_stated && !is_logarithm) || (is_logarithm && unit->log_base != 10)
                      : heading.log_base != 0);
  if (axis && contradicts) {
    throw InputError("--{} {} contradicts the column {} of {}. Correct one of them.", option, *axis,
                     heading.label(), table.name());
  }
  if (asks_logarithm && !is_logarithm) heading.log_base = 10;
  factor_ = (is_stated ? heading.is(kEinsteinTime) : asks_einstein) ? 2 : 1;
  constexpr std::array kEdges{"", "lower edge of ", "upper edge of "};
  conversion_ = table.take(heading,
                           kEdges.at(static_cast<std::size_t>(heading.bound)) +
                               std::string(factor_ == 2 ? "t_E" : "t_hat"),
                           "d");

  if (heading.is_suffix && lower_case(heading.named_unit) == "min")
    table.note(
        fmt::format("{} is taken to be in minutes, since no column of maxima stands beside it",
                    heading.label()));
  if (heading.named_unit.empty() && heading.declared_unit.empty())
    table.note_if_prose_has("hours hour hr hrs minutes seconds sec years yr",
                            "the times are taken to be in days");
  if (conversion_.log_base == 0 && look_like_logarithms(table.first_numbers(heading.column))) {
    advice_ = is_stated
                  ? ". If these are logarithms to base 10, put log10_ before the column's name"
                  : fmt::format(". If these are logarithms to base 10, give --{} log10_{}", option,
                                *axis);
  }
}

double TimeAxis::that(const Table::Row& row) const {
  double days = row.value(conversion_);
  if (is_lower_edge_ && days == 0) days = kDurations.low;
  if (!kDurations.holds(days))
    row.refuse(column(), "is out of range. Use " + kDurations.text() + advice_);
  return factor_ * days;
}

}  // namespace machosim
