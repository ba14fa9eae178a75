// Which line of plain text names the columns, which gives their units, and where the rows begin.
#pragma once

#include "host/tables/formats/formats.h"

namespace machosim {

/// What the rows of a plain table look like.
struct Body {
  char delimiter = ' ';
  std::size_t width = 0;
  std::vector<std::size_t> numeric_columns{};

  /// Whether the cells have numbers wherever the rows do.
  [[nodiscard]] bool is_row(const Cells& cells) const;
};

/// Fills in the table's columns and prose, and returns the index of the line after them. A header
/// may correct the body's delimiter.
std::size_t read_header(const std::string& name, const std::vector<TextLine>& lines,
                        const NameTests& names, Body& body, RawTable& table);

bool is_comment(std::string_view line);
std::string_view without_comment_mark(std::string_view line);

}  // namespace machosim
