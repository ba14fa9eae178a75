#include "host/model/time_axis.h"

#include <cmath>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

bool is_einstein_time(const Heading& h) {
  return h.is({"te", "tein", "teinstein", "einsteintime"});
}
bool is_that(const Heading& h) { return h.is({"that", "hatt"}); }
bool is_unspecified(const Heading& h) {
  return h.is({"t", "time", "timescale", "duration", "days"});
}

}  // namespace

bool is_duration(const Heading& heading) {
  return is_einstein_time(heading) || is_that(heading) || is_unspecified(heading);
}

TimeAxis::TimeAxis(const TextTable& table, const Options& options, const std::string& option,
                   std::optional<std::size_t> fallback)
    : option_(option) {
  const auto axis = options.choice(option, {"tE", "that", "log10_tE", "log10_that"});
  const bool asks_einstein = axis && axis->ends_with("tE");
  const bool asks_logarithm = axis && axis->starts_with("log10");

  auto stated = table.find(asks_einstein ? is_einstein_time : is_that);
  if (!stated) stated = table.find(asks_einstein ? is_that : is_einstein_time);
  auto found = stated ? stated : table.find(is_unspecified);
  if (!found) found = fallback;
  if (!found)
    throw InputError("{} has no column of durations. Name one t_E or t_hat.", table.name());
  if (!stated && !axis) {
    throw InputError(
        "{} does not say what its times are. Give --{} tE, that, log10_tE or log10_that (that = 2 "
        "tE).",
        table.name(), option);
  }
  column_ = *found;
  const Heading heading =
      column_ < table.headings().size() ? table.headings()[column_] : Heading("");
  const bool logarithmic = heading.scale != Scale::kLinear;
  const bool contradicts =
      stated ? is_einstein_time(heading) != asks_einstein || logarithmic != asks_logarithm
             : logarithmic && !asks_logarithm;
  if (axis && contradicts) {
    throw InputError("--{} {} contradicts the column '{}' of {}. Correct one of them.", option,
                     *axis, excerpt(heading.text), table.name());
  }
  factor_ = (stated ? is_einstein_time(heading) : asks_einstein) ? 2 : 1;
  unit_ = conversion(heading.unit, "d");
  undo_logarithm_ = asks_logarithm && !logarithmic;
}

double TimeAxis::that(const TextTable::Row& row) const {
  const double days =
      undo_logarithm_ ? std::pow(10.0, row.number(column_)) * unit_ : row.quantity(column_, "d");
  if (!kDurations.holds(days)) {
    row.refuse(column_,
               fmt::format("is out of range. Use {}, and --{} to say whether they are logarithms",
                           kDurations.text(), option_));
  }
  return factor_ * days;
}

}  // namespace machosim
