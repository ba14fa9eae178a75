// The machine-readable tables of the AAS journals and of CDS: a "Byte-by-byte Description" gives
// each column's place, unit and label. AAS puts the rows under it, and CDS in a file of their own.
#include <algorithm>
#include <span>
#include <sstream>

#include "host/support/errors.h"
#include "host/support/text.h"
#include "host/tables/formats/fixed_width.h"
#include "host/tables/formats/formats.h"

namespace machosim {
namespace {

using Lines = std::span<const TextLine>;

constexpr const char* kMrt = "machine-readable table";

bool opens_description(const TextLine& line) {
  return lower_case(trim(line.text).substr(0, 12)) == "byte-by-byte";
}

bool is_section_rule(const TextLine& line) {
  const std::string_view text = trim(line.text);
  return text.size() >= 10 && text.find_first_not_of(text[0] == '=' ? '=' : '-') == text.npos;
}

struct DescribedColumn {
  RawColumn column;
  TextSpan extent;
  std::size_t repeats;  ///< 2 for a format such as 2F4.1
};

/// Reads " 9- 12  F4.2  d  tE  Einstein time". Nothing for a line that goes on with an explanation.
std::optional<DescribedColumn> parse_column(std::string_view text) {
  std::size_t start = text.find_first_not_of(" \t0123456789-");
  if (start == text.npos) return std::nullopt;
  const std::size_t letter = start;
  start = text.find_last_of(" \t", letter) + 1;
  const std::vector<std::string> bytes = split(text.substr(0, start), '-');
  const auto first = parse_count(bytes.front());
  const auto last = parse_count(bytes.back());
  const auto repeats = start == letter ? 1 : parse_count(text.substr(start, letter - start));
  RawColumn column;
  std::string form;
  std::istringstream words{std::string(text.substr(letter))};
  words >> form >> column.unit >> column.name;
  if (!words || bytes.size() > 2 || !first || !last || *first == 0 || *last < *first || !repeats ||
      *repeats == 0 || *repeats > *last - *first + 1 || form.find_first_of("AIFEDaifed") != 0 ||
      !parse_number(form.substr(1))) {
    return std::nullopt;
  }
  std::getline(words, column.description);
  // "?=-99" in the explanation names the value that stands for none.
  if (const std::size_t mark = column.description.find("?="); mark != std::string::npos)
    std::istringstream(column.description.substr(mark + 2)) >> column.null;
  return DescribedColumn{std::move(column), {*first - 1, *last}, *repeats};
}

struct Description {
  std::vector<RawColumn> columns;
  std::vector<TextSpan> extents;
  Lines rest;  ///< from the rule that ends it
};

Description parse_description(const std::string& name, Lines lines) {
  Description found;
  auto line = lines.begin();
  for (; line != lines.end() && (found.columns.empty() || !is_section_rule(*line)); ++line) {
    const auto described = parse_column(line->text);
    if (!described && !found.columns.empty()) found.columns.back().description += line->text;
    if (!described) continue;
    const auto& [column, extent, repeats] = *described;
    if (!found.extents.empty() && extent.begin < found.extents.back().end) {
      throw InputError("{}, line {}: the columns of this {} overlap.", name, line->number, kMrt);
    }
    // Each repeat is a column of its own, and a blank may stand between two.
    const std::size_t stride = (extent.end - extent.begin + repeats - 1) / repeats;
    for (std::size_t i = 0; i < repeats && found.columns.size() <= kMostColumns; ++i) {
      found.columns.push_back(column);
      if (repeats > 1) found.columns.back().name += fmt::format("_{}", i + 1);
      found.extents.push_back(
          {extent.begin + i * stride, std::min(extent.begin + (i + 1) * stride, extent.end)});
    }
  }
  if (found.columns.empty()) throw InputError("{} is a {} that describes no columns.", name, kMrt);
  found.rest = {line, lines.end()};
  return found;
}

RawTable table_of(const std::string& name, Description description, Lines rows) {
  return {.format = "MRT",
          .columns = std::move(description.columns),
          .rows = std::make_unique<LineRows>(
              std::vector(rows.begin(), rows.end()),
              [name, extents = std::move(description.extents)](const TextLine& row) {
                return cut_cells(name, kMrt, row, extents);
              }),
          .brackets_mean_log = true};
}

/// Sections of notes open with a heading such as "Note (1):" or "History:".
bool opens_remarks(const TextLine& line) {
  const std::string opening = lower_case(trim(line.text).substr(0, 24));
  const auto opens = [&](std::string_view word) { return opening.starts_with(word); };
  return opens("(end)") || opens("note (") || opens("note on") || opens("notes:") ||
         opens("note:") || opens("history") || opens("references") || opens("acknowledg") ||
         opens("global note");
}

}  // namespace

std::optional<RawTable> read_mrt(const std::string& name, const std::vector<TextLine>& lines) {
  const auto opening = std::find_if(lines.begin(), lines.end(), opens_description);
  if (opening == lines.end()) return std::nullopt;
  const Description description = parse_description(name, {opening, lines.end()});
  Lines rows = description.rest;
  while (!rows.empty() && (is_section_rule(rows[0]) || opens_remarks(rows[0]))) {
    const auto rule = std::find_if(rows.begin(), rows.end(), is_section_rule);
    rows = rows.last(rule == rows.end() ? 0 : rows.end() - rule - 1);
  }
  while (!rows.empty() && is_section_rule(rows.back())) rows = rows.first(rows.size() - 1);
  if (rows.empty() || std::any_of(rows.begin(), rows.end(), opens_description)) {
    throw InputError(
        "{} describes a {} but holds no rows of its own. If it is a ReadMe from CDS, give the data "
        "file instead, and keep the two in one folder.",
        name, kMrt);
  }
  return table_of(name, description, rows);
}

std::optional<RawTable> read_described(const std::string& name, std::string_view file,
                                       std::string_view readme, std::string_view text) {
  const std::vector<TextLine> lines = lines_of(readme);
  const auto opening = std::find_if(lines.begin(), lines.end(), [file](const TextLine& line) {
    if (!opens_description(line)) return false;
    const std::vector<std::string> listed =
        split(replace_all(replace_all(std::string(line.text), ",", " "), ":", " "), ' ');
    return std::any_of(listed.begin(), listed.end(), [file](std::string_view pattern) {
      const std::size_t wild = pattern.find_first_of("*?");  // as in table*.dat
      return wild == pattern.npos
                 ? file == pattern
                 : file.starts_with(pattern.substr(0, wild)) &&
                       file.ends_with(pattern.substr(pattern.find_last_of("*?") + 1));
    });
  });
  if (opening == lines.end()) return std::nullopt;
  RawTable table =
      table_of(name, parse_description(name + "'s ReadMe", {opening, lines.end()}), lines_of(text));
  table.format = "CDS with its ReadMe";
  return table;
}

}  // namespace machosim
