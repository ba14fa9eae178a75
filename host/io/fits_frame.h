// Everything in one of our FITS files but the rows: the headers before them and the metadata after.
#pragma once

#include <string>
#include <vector>

#include "host/io/table_writer.h"

namespace machosim {

inline constexpr std::size_t kFitsBlock = 2880;

struct FitsFrame {
  std::string head;  ///< with the metadata's scalars in the table's header, and no rows yet
  std::string tail;  ///< a second extension with all of the metadata, as JSON
  std::size_t row_count_offset = 0;  ///< of the 20 characters in `head` that count the rows
};

/// CFITSIO makes it in memory.
FitsFrame make_fits_frame(const std::vector<Column>& columns, const Json& metadata);

/// The width of a cell.
std::size_t fits_bytes(const Column& column);

}  // namespace machosim
