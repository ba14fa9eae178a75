// The first table of a FITS file, binary or ASCII, which CFITSIO reads from memory.
#include <fitsio.h>

#include <array>
#include <cmath>

#include "host/support/errors.h"
#include "host/support/text.h"
#include "host/tables/formats/dates.h"
#include "host/tables/formats/fits_in_memory.h"
#include "host/tables/formats/formats.h"

namespace machosim {
namespace {

class FitsRows final : public RawRows, FitsInMemory {
 public:
  using FitsInMemory::FitsInMemory;

  [[nodiscard]] std::size_t size() const override { return rows_; }

  std::string cell(std::size_t row, std::size_t column) override {
    const Form& form = forms_[column];
    const int number = static_cast<int>(column) + 1;
    const auto place = static_cast<LONGLONG>(row) + 1;
    if (form.is_array) {
      throw InputError(
          "{}: the FITS column {} holds an array in each row, where one value is needed.", name_,
          excerpt(key(fmt::format("TTYPE{}", number))));
    }
    if (form.is_real()) {
      const auto value = real_at(row, column);
      return value ? fmt::format("{}", *value) : "";
    }
    std::string text = form.type == TSTRING ? string_at(number, place, form.width)
                                            : exact_at(number, place, form.type);
    check();
    return text;
  }

  std::optional<double> stored_number(std::size_t row, std::size_t column) override {
    const auto value = forms_[column].is_real() ? real_at(row, column) : std::nullopt;
    return value && std::isfinite(*value) ? value : std::nullopt;
  }

  std::vector<RawColumn> columns() {
    const int count = column_count();
    const TimeOrigin origin = time_origin();
    std::vector<RawColumn> columns;
    for (int column = 1; column <= count; ++column) {
      const auto of = [&](const char* prefix) { return key(prefix + std::to_string(column)); };
      const std::string unit = of("TUNIT");
      columns.push_back({of("TTYPE"), unit.empty() ? of("TCUNI") : unit, of("TCOMM"), "", origin});
      const std::string name = lower_case(columns.back().name);
      const bool is_time = !of("TCTYP").empty() || name.find("time") != name.npos ||
                           name.find("jd") != name.npos || name.find("date") != name.npos;
      forms_.push_back(form_of(column, is_time));
    }
    check();
    return columns;
  }

  /// The YAML in which astropy keeps the units that FITS cannot spell, such as dex(d).
  std::vector<std::string> serialized_columns() {
    constexpr std::size_t kContinued = 71;  // 70 characters and a backslash
    int cards = 0;
    fits_get_hdrspace(fits_.get(), &cards, nullptr, &status_);
    std::vector<std::string> yaml;
    for (int i = 1; i <= cards; ++i) {
      std::array<char, FLEN_CARD> card{};
      fits_read_record(fits_.get(), i, card.data(), &status_);
      if (!std::string_view(card.data()).starts_with("COMMENT ")) continue;
      const std::string_view text = card.data() + 8;
      if (text == "--END-ASTROPY-SERIALIZED-COLUMNS--") break;
      if (!yaml.empty()) yaml.back() += text.substr(0, kContinued - 1);
      const bool ends_line = !yaml.empty() && (text.size() != kContinued || text.back() != '\\');
      if (ends_line || text == "--BEGIN-ASTROPY-SERIALIZED-COLUMNS--") yaml.emplace_back();
    }
    return yaml;
  }

  Provenance provenance() { return {key("FORMAT"), parse_number(key("THRESHOLD"))}; }

  std::size_t table_count() {
    int own = 0;
    int type = 0;
    int ended = 0;
    fits_get_hdu_num(fits_.get(), &own);
    std::size_t tables = 1;
    while (fits_movrel_hdu(fits_.get(), 1, &type, &ended) == 0) tables += type == IMAGE_HDU ? 0 : 1;
    fits_movabs_hdu(fits_.get(), own, &type, &status_);
    check();
    return tables;
  }

 private:
  struct Form {
    int type = 0;
    long repeat = 0, width = 0;
    bool is_array = false;

    [[nodiscard]] bool is_real() const {
      return !is_array && type != TSTRING && type != TLOGICAL && type != TLONGLONG;
    }
  };

  /// A time may be a pair of doubles, which add up to it.
  Form form_of(int column, bool is_time) {
    Form form;
    fits_get_eqcoltype(fits_.get(), column, &form.type, &form.repeat, &form.width, &status_);
    const bool is_pair = is_time && form.type == TDOUBLE && form.repeat == 2;
    form.is_array =
        form.type < 0 || form.type == TCOMPLEX || form.type == TDBLCOMPLEX ||
        (form.type == TSTRING ? form.repeat > form.width : form.repeat != 1 && !is_pair);
    return form;
  }

  /// A keyword's number, or better the sum of its whole and fractional parts, as in MJDREFI.
  std::optional<double> split_number(const std::string& whole, const std::string& stem) {
    const auto number = [&](const std::string& name) {
      return parse_cell(trim(key(name)), DecimalMark::kPoint);
    };
    const auto integer = number(stem + "I");
    return integer ? *integer + number(stem + "F").value_or(0) : number(whole);
  }

  /// In the order of the FITS standard 4.0, section 9.2.2. BJDREF is Kepler's and TESS's.
  TimeOrigin time_origin() {
    TimeOrigin origin{0, key("TIMEUNIT")};
    if (const auto modified = split_number("MJDREF", "MJDREF")) {
      origin.date = 2400000.5 + *modified;
    } else {
      origin.date = split_number("JDREF", "JDREF")
                        .value_or(split_number("BJDREF", "BJDREF")
                                      .value_or(parse_date(key("DATEREF")).value_or(0)));
    }
    const double offset = split_number("TIMEOFFS", "TIMEOFF")
                              .value_or(split_number("TIMEZERO", "TIMEZER").value_or(0));
    if (origin.date != 0) origin.date += origin.unit == "d" ? offset : offset / 86400;
    return origin;
  }

  std::optional<double> real_at(std::size_t row, std::size_t column) {
    std::array<double, 2> parts{};
    std::array<char, 2> is_null{};
    int any_null = 0;
    fits_read_colnull_dbl(fits_.get(), static_cast<int>(column) + 1, static_cast<LONGLONG>(row) + 1,
                          1, forms_[column].repeat, parts.data(), is_null.data(), &any_null,
                          &status_);
    check();
    if (any_null != 0) return std::nullopt;
    return forms_[column].repeat == 2 ? parts[0] + parts[1] : parts[0];
  }

  std::string string_at(int column, LONGLONG row, long width) {
    if (width < 0 || static_cast<std::size_t>(width) > bytes_) status_ = BAD_TFORM;
    check();
    std::string text(static_cast<std::size_t>(width) + 2, '\0');
    char* start = text.data();
    std::string null_text;
    int is_null = 0;
    fits_read_col_str(fits_.get(), column, row, 1, 1, null_text.data(), &start, &is_null, &status_);
    return std::string(trim(start));
  }

  /// A flag, or a long identifier that a double would round.
  std::string exact_at(int column, LONGLONG row, int type) {
    char is_null = 0;
    int any_null = 0;
    if (type == TLOGICAL) {
      char flag = 0;
      fits_read_colnull_log(fits_.get(), column, row, 1, 1, &flag, &is_null, &any_null, &status_);
      return is_null != 0 ? "" : flag != 0 ? "T" : "F";
    }
    LONGLONG whole = 0;
    fits_read_colnull_lnglng(fits_.get(), column, row, 1, 1, &whole, &is_null, &any_null, &status_);
    return is_null != 0 ? "" : std::to_string(whole);
  }

  std::vector<Form> forms_;
};

}  // namespace

RawTable read_fits(const std::string& name, std::string& bytes) {
  auto rows = std::make_unique<FitsRows>(name, bytes);
  RawTable table{.format = "FITS", .columns = rows->columns(), .provenance = rows->provenance()};
  if (const std::vector<std::string> yaml = rows->serialized_columns(); !yaml.empty()) {
    for (const RawColumn& known : ecsv_columns(name, yaml)) {
      for (RawColumn& column : table.columns) {
        if (column.name == known.name && !known.unit.empty()) column.unit = known.unit;
      }
    }
  }
  if (const std::size_t tables = rows->table_count(); tables > 1)
    table.notes.push_back(only_first_of(tables));
  table.rows = std::move(rows);
  return table;
}

}  // namespace machosim
