#include "host/tables/formats/raw_table.h"

#include <algorithm>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {

std::string LineRows::cell(std::size_t row, std::size_t column) {
  if (row != split_row_) cells_ = split_(lines_[row]);
  split_row_ = row;
  return column < cells_.size() ? cells_[column] : "";
}

std::string LineRows::place(std::size_t row) const {
  return fmt::format("line {}", lines_[row].number);
}

std::vector<TextLine> lines_of(std::string_view text) {
  std::vector<TextLine> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    if (!trim(line).empty()) lines.push_back({number, line});
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return lines;
}

void require_row_length(std::string_view name, const TextLine& line) {
  constexpr std::size_t kLongestLine = 1U << 16U;
  if (line.text.size() <= kLongestLine) return;
  throw InputError("{}, line {}: a row may have at most {} characters.", name, line.number,
                   kLongestLine);
}

void refuse_cell_count(std::string_view name, const TextLine& line, std::size_t cells,
                       std::size_t columns) {
  throw InputError("{}, line {}: '{}' has {} cells, but the table has {} columns.", name,
                   line.number, excerpt(line.text), cells, columns);
}

std::string only_first_of(std::size_t tables) {
  return fmt::format("it holds {} tables, and only the first is read", tables);
}

}  // namespace machosim
