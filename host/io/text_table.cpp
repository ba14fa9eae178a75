#include "host/io/text_table.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "host/io/encoding.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

using Cells = std::vector<std::string>;

constexpr std::size_t kSampleLines = 200;
constexpr std::size_t kLongestLine = 1U << 16U;
constexpr std::string_view kCommentMarks = "#%!";

bool is_comment(std::string_view line) {
  // A spreadsheet's error in the first column is a bad cell. As a comment it would lose the row.
  for (const char* const error :
       {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}) {
    if (line.starts_with(error)) return false;
  }
  if (line.starts_with("\"# ")) return true;  // as a spreadsheet saves one
  return kCommentMarks.find(line.front()) != std::string_view::npos || line.starts_with("//");
}

/// An empty row of a spreadsheet, or a rule under a header.
bool is_empty(std::string_view line) {
  return line.find_first_not_of(" \t,;\"|") == std::string_view::npos ||
         (line.find_first_not_of(" \t|-=+:") == std::string_view::npos && line.size() > 2);
}

bool has_number(const Cells& cells) { return std::any_of(cells.begin(), cells.end(), is_numeric); }

/// The row under a header may hold units, with a dash or nothing where a column has none.
bool is_row_of_units(const Cells& cells) {
  return !has_number(cells) && std::all_of(cells.begin(), cells.end(), [](const std::string& cell) {
    return is_unit(cell) || cell.find_first_not_of("-[]()") == std::string::npos;
  });
}

/// Between blanks, "t_E (days)" is one name.
Cells attach_units(const Cells& cells) {
  Cells names;
  for (const std::string& cell : cells) {
    if (!names.empty() && (cell.starts_with('(') || cell.starts_with('['))) {
      names.back() += " " + cell;
    } else {
      names.push_back(cell);
    }
  }
  return names;
}

/// A header need not be delimited as its rows are. This is the reading that comes to `width` names.
Cells header_cells(std::string_view line, char delimiter, std::size_t width) {
  Cells plain =
      delimiter == ' ' ? attach_units(split_cells(line, ' ')) : split_cells(line, delimiter);
  if (delimiter != ' ' && plain.size() >= width) return plain;
  for (const char other : {'\t', ',', ';', ' '}) {
    Cells cells = attach_units(split_cells(line, other));
    std::erase(cells, "");
    if (cells.size() == width) return cells;
  }
  return plain;
}

std::vector<Heading> headings_of(const Cells& cells) { return {cells.begin(), cells.end()}; }

}  // namespace

TextTable::TextTable(std::string name, std::string bytes, const Vocabulary& known)
    : name_(std::move(name)),
      text_(decode_text(name_, std::move(bytes), "Save it as CSV or plain text")) {
  split_lines();
  choose_delimiter();
  find_header(known);
  std::erase_if(lines_, [](const Line& line) { return line.comment; });
  read_ecsv_units();
  choose_decimal_mark();
}

void TextTable::split_lines() {
  std::size_t number = 0;
  for (std::size_t start = 0; start < text_.size();) {
    const std::size_t end = std::min(text_.find('\n', start), text_.size());
    const std::string_view line = std::string_view(text_).substr(start, end - start);
    start = end + 1;
    ++number;
    if (is_empty(line)) continue;
    const bool comment = is_comment(trim(line));
    if (line.size() <= kLongestLine) {
      lines_.push_back({number, line, comment});
    } else if (!comment) {
      throw InputError("{}, line {}: a row may have at most {} characters.", name_, number,
                       kLongestLine);
    }
  }
}

/// The end of a file is the part most likely to be data.
void TextTable::choose_delimiter() {
  std::vector<std::string_view> sample;
  for (auto line = lines_.rbegin(); line != lines_.rend() && sample.size() < kSampleLines; ++line) {
    if (!line->comment) sample.push_back(line->text);
  }
  if (sample.empty()) throw InputError("{} has no rows.", name_);
  while (sample.size() > 1 && !has_number(split_cells(sample.back(), ' ')) &&
         !has_number(split_cells(sample.back(), ',')) &&
         !has_number(split_cells(sample.back(), ';'))) {
    sample.pop_back();  // a title or a header
  }
  delimiter_ = detect_delimiter(sample);
  std::map<std::size_t, std::size_t> votes;
  for (const std::string_view line : sample) {
    const std::size_t width = split_cells(line, delimiter_).size();
    if (++votes[width] > votes[width_]) width_ = width;
  }
}

void TextTable::find_header(const Vocabulary& known) {
  const auto count_known = [&](const Cells& cells) {
    const std::vector<Heading> headings = headings_of(cells);
    return static_cast<std::size_t>(std::count_if(headings.begin(), headings.end(), known));
  };
  auto line = lines_.begin();
  bool certain = false;  // a header that is no comment, with every row below it data
  for (; line != lines_.end(); ++line) {
    std::string_view text = line->text;
    if (line->comment) {
      text.remove_prefix(std::min(text.find_first_not_of("#%!/ \t"), text.size()));
      const Cells names = header_cells(text, delimiter_, width_);
      // Prose can hold one known word by chance, as in "# EROS efficiency".
      const bool convincing =
          count_known(names) >= std::min<std::size_t>(width_ == 2 ? 2 : 1, width_);
      if (!certain && names.size() == width_ && convincing) headings_ = headings_of(names);
      continue;
    }
    const Cells cells = split_cells(text, delimiter_);
    const Cells names = header_cells(text, delimiter_, width_);
    const std::size_t recognised = count_known(names);
    const bool one_column = delimiter_ == ',' && width_ == 2 && names.size() == 1;  // "12,5"
    const bool fits =
        names.size() == width_ || one_column || (names.size() > width_ && delimiter_ != ' ');
    if (certain && is_row_of_units(cells)) {
      for (std::size_t i = 0; i < std::min(cells.size(), headings_.size()); ++i) {
        if (is_unit(cells[i])) headings_[i] = Heading(headings_[i].text + " " + cells[i]);
      }
    } else if (recognised > 0 && fits &&
               (!has_number(names) || recognised > 1 || (width_ > 2 && !certain))) {
      headings_ = headings_of(names);
      certain = headings_.size() > 1 || width_ == 1;
    } else if (certain || (has_number(cells) && (cells.size() == width_ || is_numeric(cells[0])))) {
      break;
    }
  }
  preamble_.assign(lines_.begin(), line);
  lines_.erase(lines_.begin(), line);
  if (headings_.size() == 1 && width_ == 2) {
    // Either one column with decimal commas, or two columns under a one-word title.
    if (text_.find('.') == std::string::npos) {
      delimiter_ = ';';
    } else {
      headings_.clear();
    }
  }
  if (!headings_.empty()) width_ = headings_.size();
}

/// ECSV keeps units in comments: "# - {name: t_E, unit: d, …}".
void TextTable::read_ecsv_units() {
  for (const Line& line : preamble_) {
    for (Heading& heading : headings_) {
      const std::string opening = "# - {name: " + heading.text + ", unit: ";
      if (!line.text.starts_with(opening)) continue;
      const std::string_view rest = line.text.substr(opening.size());
      const std::string unit(rest.substr(0, rest.find_first_of(",}")));
      heading.unit = is_unit(unit) ? Heading("x " + unit).unit : unit;
    }
  }
}

void TextTable::choose_decimal_mark() {
  for (const Line& line : lines_) {
    for (const std::string& cell : split_cells(line.text, delimiter_)) {
      mark_ = decimal_mark_of(cell);
      if (mark_ != DecimalMark::kUnknown) return;
    }
  }
}

std::vector<std::size_t> TextTable::filled_columns() const {
  std::vector<std::size_t> columns;
  const Cells cells = lines_.empty() ? Cells() : split_cells(lines_[0].text, delimiter_);
  for (std::size_t i = 0; i < width_; ++i) {
    if (i >= cells.size() || !cells[i].empty()) columns.push_back(i);
  }
  return columns;
}

std::optional<std::size_t> TextTable::find(const Vocabulary& matches) const {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < headings_.size(); ++i) {
    if (!matches(headings_[i])) continue;
    if (found) {
      throw InputError("{}: the columns '{}' and '{}' mean the same. Remove or rename one.", name_,
                       excerpt(headings_[*found].text), excerpt(headings_[i].text));
    }
    found = i;
  }
  return found;
}

void TextTable::for_each_row(const std::function<void(const Row&)>& visit) const {
  for (const Line& line : lines_) {
    const Row row(*this, line.number, split_cells(line.text, delimiter_));
    // Between blanks, a missing cell would shift its neighbours into the wrong columns.
    if (row.cells_.size() > width_ || (delimiter_ == ' ' && row.cells_.size() < width_)) {
      throw InputError("{}, line {}: '{}' has {} cells, but the table has {} columns.", name_,
                       line.number, excerpt(line.text), row.cells_.size(), width_);
    }
    visit(row);
  }
}

std::string TextTable::Row::text(std::size_t column) const {
  return column < cells_.size() ? cells_[column] : "";
}

double TextTable::Row::number(std::size_t column) const {
  const std::string cell = text(column);
  if (const auto value = parse_cell(trim(cell), table_.mark_)) return *value;
  if (cell.empty()) refuse(column, "is empty, where a number is needed");
  refuse(column, is_numeric(cell)
                     ? "leaves open which mark is the decimal one. Use points throughout"
                     : "is not a number");
}

double TextTable::Row::quantity(std::size_t column, std::string_view unit) const {
  double value = number(column);
  if (column >= table_.headings_.size()) return value;
  const Heading& heading = table_.headings_[column];
  if (heading.scale == Scale::kLog10) value = std::pow(10.0, value);
  if (heading.scale == Scale::kNaturalLog) value = std::exp(value);
  const double factor = text(column).ends_with('%') ? 1 : conversion(heading.unit, unit);
  if (factor == 0)
    refuse(column, fmt::format("is in '{}', which is no unit for it", excerpt(heading.unit)));
  if (!std::isfinite(value * factor)) refuse(column, "is too large");
  return value * factor;
}

void TextTable::Row::refuse(std::size_t column, std::string_view complaint) const {
  const std::string label = column < table_.headings_.size()
                                ? excerpt(table_.headings_[column].text)
                                : std::to_string(column + 1);
  throw InputError("{}, line {}: '{}' in column {} {}.", table_.name_, line_, excerpt(text(column)),
                   label, complaint);
}

}  // namespace machosim
