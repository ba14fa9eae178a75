// How one text table separates its cells and spells its numbers.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace machosim {

/// Unquoted and trimmed, without a trailing comment or trailing empty cells. The delimiter ' '
/// stands for any run of blanks.
std::vector<std::string> split_cells(std::string_view line, char delimiter);

/// Judged from a sample of lines that hold data.
char detect_delimiter(std::span<const std::string_view> lines);

/// Which mark is the decimal one. It matters for cells such as 1,234 alone.
enum class DecimalMark : std::uint8_t { kUnknown, kPoint, kComma };

/// The mark that this cell proves its table to use, if it is a number that proves one.
DecimalMark decimal_mark_of(std::string_view cell);

/// Takes Fortran exponents, grouped digits and percent signs. Nothing if the cell is no number, or
/// could be either of two.
std::optional<double> parse_cell(std::string_view cell, DecimalMark mark);

/// Whether the cell is a number under either mark.
bool is_numeric(std::string_view cell);

}  // namespace machosim
