#include "host/model/observing/log_table.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "host/support/errors.h"
#include "host/support/text.h"
#include "host/tables/table.h"

namespace machosim {
namespace {

constexpr Keys kModifiedDate = "mjd hmjd bmjd mjdobs obsmjd expmjd observationstartmjd";
constexpr Keys kReducedDate = "jd2450000 hjd2450000 bjd2450000";
constexpr Keys kSomeDate = "time t jd hjd bjd bjdtdb jdutc hjdutc date epoch juliandate";
constexpr Keys kVisitDepth = "depth m5 fivesigmadepth limmag maglim limitingmag limitingmagnitude";
constexpr Keys kStarMagnitude = "mag magnitude relativemagnitude imag vmag rmag i v";
constexpr Keys kStarError =
    "error err e sigma uncertainty magerr magerror emag errmag dmag sigmamag magunc magnitudeerror "
    "magnitudeuncertainty ierr verr rerr eimag evmag ermag ei ev";
constexpr Keys kVisitBand = "band filter passband filt";

struct Origin {
  std::string_view word, name;
  double date;
};

constexpr std::array kOrigins{Origin{"jd", "JD", 0}, Origin{"mjd", "MJD", 2400000.5},
                              Origin{"jd-2450000", "JD - 2450000", 2450000}};

const Origin& likely_origin(double time) {
  return kOrigins.at(time > 2e6 ? 0 : time > 3e4 ? 1 : 2);
}

class DateColumn {
 public:
  DateColumn(Table& table, const Heading& heading, const Options& options) {
    conversion_ = table.take(heading, "time", "d");
    likely_ = &likely_origin(table.row(0).value(conversion_));
    const Origin* const named = heading.is(kModifiedDate)  ? &kOrigins[1]
                                : heading.is(kReducedDate) ? &kOrigins[2]
                                                           : nullptr;
    const auto asked = options.choice("log-time", {"jd", "mjd", "jd-2450000"});
    if (asked && named != nullptr && *asked != named->word)
      throw InputError("--log-time {} contradicts the column {} of {}. Correct one of them.",
                       *asked, heading.label(), table.name());
    origin_ = named != nullptr ? named : likely_;
    for (const Origin& origin : kOrigins) origin_ = asked == origin.word ? &origin : origin_;
    if (asked) return;
    if (origin_ != likely_) {
      table.note(fmt::format("the times are taken for {}, as {} says, though they look like {}",
                             origin_->name, heading.label(), likely_->name));
    } else if (named == nullptr &&
               !(origin_ == kOrigins.data() && heading.key.find("jd") != std::string::npos)) {
      table.note(fmt::format("the times are taken for {}, by their size. --log-time says otherwise",
                             origin_->name));
    }
  }

  [[nodiscard]] double date(const Table::Row& row) const {
    const double time = row.value(conversion_);
    if (&likely_origin(time) != likely_) {
      row.refuse(
          conversion_.column,
          fmt::format(
              "looks like {}, where the first row's looks like {}. Give every time one origin",
              likely_origin(time).name, likely_->name));
    }
    if (!kDates.holds(origin_->date + time))
      row.refuse(conversion_.column,
                 fmt::format("is out of range for {}. Use {}", origin_->name, kDates.text()));
    return origin_->date + time;
  }

 private:
  Conversion conversion_;
  const Origin* origin_;
  const Origin* likely_;
};

struct LogColumns {
  std::optional<Heading> time, depth, magnitude, error, band;
  std::vector<Heading> place{};
};

LogColumns find_log_columns(Table& table, Keys dates) {
  if (!table.has_header()) {
    const std::vector<Heading>& all = table.headings();
    if (all.size() == 2)
      throw InputError(
          "{} has two columns and no header. Name them, as time and depth, or give time, mag and "
          "error.",
          table.name());
    if (all.size() == 1) return {all[0], {}, {}, {}, {}};
    return {all.at(0), {}, all.at(1), all.at(2), {}};
  }
  LogColumns found{table.find(dates), table.find(kVisitDepth), {}, {}, table.find(kVisitBand)};
  if (!found.time) {
    throw InputError("--log {} has no column named time, JD, HJD, BJD or MJD, only {}.",
                     table.name(), labels_of(table.headings()));
  }
  if (!found.depth) {
    found.magnitude = table.find(kStarMagnitude);
    found.error = table.find(kStarError);
  }
  if (found.magnitude.has_value() != found.error.has_value()) {
    throw InputError("--log {} has {} but no column named {}. A depth needs both.", table.name(),
                     (found.error ? found.error : found.magnitude)->label(),
                     found.error ? "mag" : "error");
  }
  for (const Keys axis : {"x", "y", "z"}) {
    if (const auto heading = table.find(axis)) found.place.push_back(*heading);
  }
  if (found.place.size() % 3 != 0)
    table.note(fmt::format("{} is not used, since the observer's place needs x, y and z",
                           labels_of(std::exchange(found.place, {}))));
  return found;
}

/// Each visit's flux at 5σ, from a column, from a star's errors, or from --depth.
class DepthColumn {
 public:
  DepthColumn(Table& table, const LogColumns& columns, const Options& options, double gamma)
      : for_all_(options.number("depth", kMagnitudes)),
        gamma_(gamma),
        has_header_(table.has_header()) {
    const std::optional<Heading>& own = columns.depth ? columns.depth : columns.error;
    if (own && for_all_) {
      throw InputError("--depth contradicts {} of {}, which gives each visit's own.{}",
                       own->label(), table.name(), header_advice());
    }
    if (!own && !for_all_)
      throw InputError(
          "--log {} has no column named depth, and none named mag and error. Give --depth.",
          table.name());
    if (columns.depth) magnitude_ = table.take(*columns.depth, "depth", "mag");
    if (!columns.magnitude || !columns.error) return;
    magnitude_ = table.take(*columns.magnitude, "mag", "mag");
    error_ = table.take(*columns.error, "error", "mag");
  }

  [[nodiscard]] double flux(const Table::Row& row) const {
    if (for_all_) return flux_of(*for_all_);
    const double magnitude = row.value(magnitude_);
    if (!kMagnitudes.holds(magnitude))
      row.refuse(magnitude_.column, "is out of range. Use " + kMagnitudes.text());
    if (!error_) return flux_of(magnitude);
    constexpr Allowed kErrors{1e-6, 100, "magnitudes"};
    const double error = row.value(*error_);
    if (!kErrors.holds(error))
      row.refuse(
          error_->column,
          fmt::format(
              "is no error. Use {}{}", kErrors.text(),
              has_header_ ? "" : "." + header_advice().substr(0, header_advice().size() - 1)));
    // The root of (σ/F)² = (0.04 - γ) x + γ x², for x = F5/F.
    const double share = 0.4 * std::numbers::ln10 * error;
    const double linear = 0.04 - gamma_;
    return flux_of(magnitude) * 2 * share * share /
           (linear + std::sqrt(linear * linear + 4 * gamma_ * share * share));
  }

 private:
  [[nodiscard]] std::string header_advice() const {
    return has_header_ ? ""
                       : " With no header, the columns are taken for time, mag and error. If they "
                         "are not, name them.";
  }

  std::optional<double> for_all_;
  Conversion magnitude_;
  std::optional<Conversion> error_;
  double gamma_;
  bool has_header_;
};

}  // namespace

Log read_log_table(const Options& options, const std::string& name, double gamma) {
  static const std::string dates = fmt::format("{} {} {}", kSomeDate, kModifiedDate, kReducedDate);
  static const std::string others =
      fmt::format("{} {} {} x y z", kVisitDepth, kStarError, kVisitBand);
  Table table(options.files(), name, {.first = dates, .second = kStarMagnitude, .others = others},
              256 * kMiB);
  if (table.size() == 0) throw InputError("--log {} has no rows.", name);
  if (table.size() > kMostVisits)
    throw InputError("--log {} has more than {} visits.", name, kMostVisits);
  const LogColumns columns = find_log_columns(table, dates);
  const DateColumn times(table, columns.time.value_or(Heading()), options);
  const DepthColumn depths(table, columns, options, gamma);
  if (columns.band) table.take_as_is(*columns.band, "band");
  std::vector<Conversion> place;
  place.reserve(columns.place.size());
  for (const Heading& axis : columns.place) place.push_back(table.take(axis, axis.key, "AU"));
  table.note_unused("mag err flux sig ra dec field");

  LogBuilder builder;
  table.for_each_row([&](const Table::Row& row) {
    Visit visit{times.date(row), depths.flux(row)};
    for (std::size_t axis = 0; axis < place.size(); ++axis) {
      visit.offset.at(axis) = row.value(place[axis]);
      if (std::abs(visit.offset.at(axis)) > 200)
        row.refuse(place[axis].column, "is out of range. Use -200 to 200 AU");
    }
    const std::string band = columns.band ? row.text(columns.band->column) : "";
    if (const std::string complaint = columns.band ? builder.complaint_of(band) : "";
        !complaint.empty())
      row.refuse(columns.band->column, complaint);
    builder.add(visit, band);
  });
  table.finish();
  return builder.finish();
}

}  // namespace machosim
