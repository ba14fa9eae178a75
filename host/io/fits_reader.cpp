#include <fitsio.h>

#include <array>
#include <cmath>

#include "host/io/fits.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

struct Close {
  void operator()(fitsfile* fits) const {
    int ignored = 0;
    fits_close_file(fits, &ignored);
  }
};

/// Empty if the header lacks the key.
std::string read_key(fitsfile* fits, const std::string& key) {
  std::array<char, FLEN_VALUE> value{};
  int missing = 0;
  fits_read_key_str(fits, key.c_str(), value.data(), nullptr, &missing);
  return value.data();
}

std::string as_cell(std::string_view text) {
  return '"' + replace_all(ascii_text(trim(text)), "\"", "\"\"") + '"';
}

std::string read_cell(fitsfile* fits, int column, LONGLONG row, int& status) {
  int type = 0;
  int any_null = 0;
  long repeat = 0;
  fits_get_coltype(fits, column, &type, &repeat, nullptr, &status);
  if (type != TSTRING && type != TLOGICAL) {
    double value = 0;
    fits_read_col_dbl(fits, column, row, 1, 1, HUGE_VAL, &value, &any_null,
                      &status);  // a null is then refused
    return fmt::format("{:.16e}", value);
  }
  int width = 0;
  fits_get_col_display_width(fits, column, &width, &status);
  std::string text(static_cast<std::size_t>(std::max<long>(repeat, width)) + 8, '\0');
  char* start = text.data();
  std::string null_text;
  fits_read_col_str(fits, column, row, 1, 1, null_text.data(), &start, &any_null, &status);
  return as_cell(start);
}

}  // namespace

bool is_fits(std::string_view bytes) { return bytes.starts_with("SIMPLE  ="); }

std::string fits_table_as_text(const std::string& name, std::string bytes,
                               const TextTable::Vocabulary& wanted) {
  void* memory = bytes.data();
  std::size_t size = bytes.size();
  fitsfile* opened = nullptr;
  int status = 0;
  fits_open_memfile(&opened, "table", READONLY, &memory, &size, 0, nullptr, &status);
  const std::unique_ptr<fitsfile, Close> fits(opened);
  for (int type = IMAGE_HDU; status == 0 && type == IMAGE_HDU;)
    fits_movrel_hdu(opened, 1, &type, &status);
  int column_count = 0;
  LONGLONG rows = 0;
  LONGLONG end = 0;
  if (status == 0) {
    fits_get_num_cols(opened, &column_count, &status);
    fits_get_num_rowsll(opened, &rows, &status);
    fits_get_hduaddrll(opened, nullptr, nullptr, &end, &status);
    if (static_cast<std::size_t>(end) > size) status = END_OF_FILE;
  }

  // A leading column of row numbers keeps the delimiter evident whatever else is wanted.
  std::string text = "row";
  std::vector<int> columns;
  for (int column = 1; column <= column_count; ++column) {
    const std::string title = read_key(opened, fmt::format("TTYPE{}", column));
    const std::string unit = read_key(opened, fmt::format("TUNIT{}", column));
    if (!wanted(Heading(title))) continue;
    columns.push_back(column);
    text += ";" + as_cell(unit.empty() ? title : fmt::format("{} [{}]", title, unit));
  }
  for (LONGLONG row = 1; row <= rows && status == 0 && !columns.empty(); ++row) {
    text += fmt::format("\n{}", row);
    for (const int column : columns) text += ";" + read_cell(opened, column, row, status);
  }
  if (status == 0) return text;
  std::array<char, FLEN_STATUS> reason{};
  fits_get_errstatus(status, reason.data());
  throw InputError("{} holds no whole FITS table: {}.", name, reason.data());
}

}  // namespace machosim
