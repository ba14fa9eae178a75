#include "host/io/dialect.h"

#include <algorithm>

#include "host/support/text.h"

namespace machosim {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Removes a quoted cell from the front of `rest`. A doubled quote stands for one.
std::string take_quoted(std::string_view& rest) {
  const char quote = rest.front();
  std::string cell;
  for (rest.remove_prefix(1); !rest.empty(); rest.remove_prefix(1)) {
    if (rest.front() == quote) {
      rest.remove_prefix(1);
      if (!rest.starts_with(quote)) break;
    }
    cell += rest.front();
  }
  return cell;
}

/// The digits without their separators, if `whole` is grouped in threes: 12,345,678.
std::optional<std::string> ungroup(std::string_view whole, char separator) {
  const std::vector<std::string> groups = split(whole, separator);
  const std::size_t sign = groups[0].starts_with('-') || groups[0].starts_with('+') ? 1 : 0;
  const std::string_view lead = std::string_view(groups[0]).substr(sign);
  const bool grouped =
      !lead.empty() && lead.size() <= 3 && lead[0] != '0' &&
      std::all_of(groups.begin() + 1, groups.end(), [](const std::string& group) {
        return group.size() == 3 && std::all_of(group.begin(), group.end(), is_digit);
      });
  if (!grouped) return std::nullopt;
  return join(groups, "");
}

std::optional<double> parse_with(std::string_view cell, char decimal) {
  const bool percent = cell.ends_with('%');
  std::string text(trim(cell.substr(0, cell.size() - (percent ? 1 : 0))));
  const char grouping = decimal == '.' ? ',' : '.';
  const std::size_t point = std::min(text.find(decimal), text.size());
  if (text.find(grouping) != std::string::npos) {
    const auto whole = ungroup(std::string_view(text).substr(0, point), grouping);
    if (!whole || text.find(grouping, point) != std::string::npos) return std::nullopt;
    text = *whole + text.substr(point);
  }
  for (char& letter : text) {
    if (letter == ',') letter = '.';
    if (letter == 'd' || letter == 'D') letter = 'e';
  }
  const auto value = parse_number(text);
  if (!value || !percent) return value;
  return parse_number(text + "e-2").value_or(*value / 100);  // 12.3% is then exactly 0.123
}

bool all_numeric(std::string_view line, char delimiter) {
  const std::vector<std::string> cells = split_cells(line, delimiter);
  return cells.size() > 1 && std::all_of(cells.begin(), cells.end(), is_numeric);
}

}  // namespace

std::vector<std::string> split_cells(std::string_view line, char delimiter) {
  const auto separates = [delimiter](char c) {
    return delimiter == ' ' ? is_blank(c) : c == delimiter;
  };
  std::vector<std::string> cells;
  while (!line.empty()) {
    while (!line.empty() && is_blank(line.front()) &&
           !(delimiter == '\t' && line.front() == '\t')) {
      line.remove_prefix(1);
    }
    if (delimiter == ' ' && line.starts_with('#')) break;
    const bool quoted = line.starts_with('"');
    const std::string inside = quoted ? take_quoted(line) : "";
    const auto end =
        static_cast<std::size_t>(std::find_if(line.begin(), line.end(), separates) - line.begin());
    const std::size_t comment = line.substr(0, end).find(" # ");
    const std::string_view bare = trim(line.substr(0, std::min(end, comment)));
    cells.push_back(inside + std::string(bare));
    if (comment != std::string_view::npos) break;
    line.remove_prefix(std::min(end + 1, line.size()));
    if (delimiter == ' ' && bare == "%" && cells.size() > 1) {  // "12 %"
      cells.pop_back();
      cells.back() += '%';
    }
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

char detect_delimiter(std::span<const std::string_view> lines) {
  const auto most = [lines](auto holds) {
    return 2 * static_cast<std::size_t>(std::count_if(lines.begin(), lines.end(), holds)) >
           lines.size();
  };
  // Blanks between numbers come first: "1,5  0,25" has commas, and aligned columns have stray tabs.
  const std::size_t width = split_cells(lines[0], ' ').size();
  if (std::all_of(lines.begin(), lines.end(), [width](std::string_view line) {
        return all_numeric(line, ' ') && !all_numeric(line, ',') &&
               split_cells(line, ' ').size() == width;
      })) {
    return ' ';
  }
  for (const char delimiter : {';', '\t', '|', ','}) {
    const bool separates = most([delimiter](std::string_view line) {
      // A delimiter within quotes leaves them in the first cell; one that separates does not.
      const std::vector<std::string> cells = split_cells(line, delimiter);
      return (cells.size() > 1 || line.ends_with(delimiter)) &&
             std::none_of(cells.begin(), cells.end(),
                          [](const std::string& cell) {
                            return cell.find(" \"") != std::string::npos && !cell.ends_with('"');
                          }) &&
             std::any_of(cells.begin(), cells.end(), is_numeric);
    });
    if (separates) return delimiter;
  }
  const std::size_t mark = lines[0].find_first_of(";\t,");  // a header with no rows under it
  if (lines.size() == 1 && mark != std::string_view::npos && !all_numeric(lines[0], ' '))
    return lines[0][mark];
  return ' ';
}

DecimalMark decimal_mark_of(std::string_view cell) {
  const bool as_point = parse_with(cell, '.').has_value();
  const bool as_comma = parse_with(cell, ',').has_value();
  if (as_point == as_comma) return DecimalMark::kUnknown;
  return as_point ? DecimalMark::kPoint : DecimalMark::kComma;
}

std::optional<double> parse_cell(std::string_view cell, DecimalMark mark) {
  if (mark == DecimalMark::kUnknown && cell.find(',') != std::string_view::npos)
    return std::nullopt;
  return parse_with(cell, mark == DecimalMark::kComma ? ',' : '.');
}

bool is_numeric(std::string_view cell) { return parse_with(cell, '.') || parse_with(cell, ','); }

}  // namespace machosim
