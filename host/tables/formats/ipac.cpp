// IPAC tables: up to four lines between bars (names, types, units, nulls) over aligned rows.
#include <algorithm>

#include "host/support/errors.h"
#include "host/support/text.h"
#include "host/tables/formats/fixed_width.h"
#include "host/tables/formats/formats.h"

namespace machosim {
namespace {

bool is_between_bars(const TextLine& line) {
  return line.text.starts_with('|') && trim(line.text).ends_with('|') && trim(line.text).size() > 2;
}

/// Dashes may pad a name or a type.
std::vector<std::string> barred_cells(const TextLine& line, bool padded) {
  std::vector<std::string> cells = split(trim(line.text).substr(1), '|');
  cells.pop_back();
  for (std::string& cell : cells) {
    if (padded) cell.erase(cell.find_last_not_of('-') + 1).erase(0, cell.find_first_not_of('-'));
  }
  return cells;
}

/// A type may be cut short, as far as its first letter.
bool lists_types(const TextLine& line) {
  const std::vector<std::string> cells = barred_cells(line, true);
  return std::all_of(cells.begin(), cells.end(), [](const std::string& cell) {
    return !cell.empty() && std::string_view(" integer long double float real char date")
                                    .find(" " + lower_case(cell)) != std::string_view::npos;
  });
}

}  // namespace

std::optional<RawTable> read_ipac(const std::string& name, const std::vector<TextLine>& lines) {
  const auto header = std::find_if(lines.begin(), lines.end(), is_between_bars);
  const auto body = std::find_if_not(header, lines.end(), is_between_bars);
  const auto height = body - header;
  if (height == 0 || height > 4 || body == lines.end() || body->text.starts_with("+-"))
    return std::nullopt;
  require_row_length(name, *header);
  if (height == 1 ? body->text.find('|') != std::string_view::npos : !lists_types(header[1]))
    return std::nullopt;

  RawTable table{.format = "IPAC"};
  for (std::string& label : barred_cells(*header, true))
    table.columns.push_back({std::move(label)});
  for (std::ptrdiff_t level = 2; level < height; ++level) {
    const std::vector<std::string> cells = barred_cells(header[level], false);
    if (cells.size() != table.columns.size())
      refuse_cell_count(name, header[level], cells.size(), table.columns.size());
    for (std::size_t i = 0; i < cells.size(); ++i)
      (level == 2 ? table.columns[i].unit : table.columns[i].null) = cells[i];
  }
  std::vector<TextSpan> extents;
  std::size_t characters = 0;
  for (const char letter : trim(header->text).substr(1)) {
    characters += (letter & 0xC0) != 0x80 ? 1 : 0;
    if (letter == '|')
      extents.push_back({extents.empty() ? 1 : extents.back().end + 1, characters});
  }
  std::vector<TextLine> rows;
  std::copy_if(body, lines.end(), std::back_inserter(rows), [](const TextLine& row) {
    return !row.text.starts_with('\\') && !row.text.starts_with('#');
  });
  table.rows = std::make_unique<LineRows>(std::move(rows), [name, extents](const TextLine& row) {
    try {
      return cut_cells(name, "IPAC table", row, extents);
    } catch (const InputError&) {
      // A row that was typed by hand is still plain if it has a word for each column.
      std::vector<std::string> words = split_cells(row.text, ' ', Tidy::kNothing);
      if (words.size() != extents.size()) throw;
      return words;
    }
  });
  return table;
}

}  // namespace machosim
