// Rows whose cells stand at fixed places, as in machine-readable and IPAC tables.
#pragma once

#include "host/tables/formats/raw_table.h"

namespace machosim {

/// In characters from 0, without `end`.
struct TextSpan {
  std::size_t begin, end;
};

/// The trimmed cells. Text outside every extent, a bar apart, means that the columns have shifted,
/// and is an InputError that names the format.
std::vector<std::string> cut_cells(std::string_view name, std::string_view format,
                                   const TextLine& line, const std::vector<TextSpan>& extents);

}  // namespace machosim
