// A small reader for each format of table, and the choice among them by a file's contents.
//
// `name` is for messages. A reader that returns an optional gives nothing for another format's
// text.
#pragma once

#include <optional>

#include "host/tables/formats/raw_table.h"

namespace machosim {

/// Plain text does not mark its header, so its reader asks about each word that could be a name.
struct NameTests {
  /// The column in which a known name usually stands, or kAnywhere. Nothing if it is not known.
  std::function<std::optional<std::size_t>(std::string_view)> place;
  std::function<bool(std::string_view)> is_unit;

  static constexpr std::size_t kAnywhere = SIZE_MAX;
};

/// Unpacks and decodes `bytes` in place, to at most `limit`. The table holds views of them.
RawTable read_raw_table(const std::string& name, std::string& bytes, std::size_t limit,
                        const NameTests& names);

/// In place, to at most `limit`. Other bytes stay as they are.
void unpack_gzip(const std::string& name, std::string& bytes, std::size_t limit);

bool is_sqlite(std::string_view start);
/// OpSim's table of visits, or else the database's only table.
RawTable read_sqlite(const std::string& name, std::string& bytes);
RawTable read_fits(const std::string& name, std::string& bytes);
std::optional<RawTable> read_votable(const std::string& name, std::string_view text);
std::optional<RawTable> read_ecsv(const std::string& name, const std::vector<TextLine>& lines);
std::optional<RawTable> read_mrt(const std::string& name, const std::vector<TextLine>& lines);
std::optional<RawTable> read_ipac(const std::string& name, const std::vector<TextLine>& lines);
RawTable read_plain_text(const std::string& name, std::vector<TextLine> lines,
                         const NameTests& names);

/// The columns under ECSV's `datatype`, which astropy also writes into FITS comments.
std::vector<RawColumn> ecsv_columns(const std::string& name, const std::vector<std::string>& yaml);

/// CDS keeps a table's columns in a ReadMe beside it. Nothing if that does not describe `file`.
std::optional<RawTable> read_described(const std::string& name, std::string_view file,
                                       std::string_view readme, std::string_view text);

/// The InputError for a format that is not read, with a command that converts it. `start` is
/// a file's first bytes, or its decoded text.
void refuse_foreign_binary(const std::string& name, std::string_view start);
void refuse_foreign_text(const std::string& name, const std::vector<TextLine>& lines);
[[noreturn]] void refuse_format(const std::string& name, std::string_view what,
                                std::string_view astropy_format);

}  // namespace machosim
