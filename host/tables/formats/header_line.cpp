#include "host/tables/formats/header_line.h"

#include <algorithm>

#include "host/support/text.h"
#include "host/tables/formats/fixed_width.h"

namespace machosim {
namespace {

/// In brackets, and no unit: a distance modulus, or an abundance such as [Fe/H].
bool is_bracketed_name(const std::string& word) {
  return word.starts_with("(m-M") ||
         (word.starts_with('[') && std::isalpha(static_cast<unsigned char>(word[1])) != 0 &&
          (word.ends_with("/H]") || word.ends_with("/Fe]")));
}

/// Joins to each name the words after it that are in brackets, or that `belongs` picks.
template <class Test>
Cells attach(const Cells& words, Test belongs) {
  Cells names;
  std::ptrdiff_t open = 0;
  for (const std::string& word : words) {
    const bool is_bracketed = word.starts_with('(') || word.starts_with('[');
    if (!names.empty() &&
        (open > 0 || (is_bracketed && !is_bracketed_name(word)) || belongs(word, names.back()))) {
      names.back() += " " + word;
    } else {
      names.push_back(word);
    }
    for (const char letter : word) open += bracket_step(letter);
  }
  return names;
}

Cells without_empties(Cells cells) {
  std::erase(cells, "");
  return cells;
}

/// Each run of characters that are not blanks. A comment's mark counts as a blank.
std::vector<TextSpan> word_extents(std::string_view line) {
  std::vector<TextSpan> words;
  std::size_t place = 0;
  for (const char letter : line) {
    if ((letter & 0xC0) == 0x80) continue;  // UTF-8
    if (letter != ' ' && letter != '\t' && letter != '#') {
      if (words.empty() || words.back().end != place) words.push_back({place, place});
      ++words.back().end;
    }
    place = letter == '\t' ? (place / 8 + 1) * 8 : place + 1;
  }
  return words;
}

/// The one extent that a word overlaps, if there is just one.
std::optional<std::size_t> column_under(TextSpan word, const std::vector<TextSpan>& columns) {
  const auto first =
      std::partition_point(columns.begin(), columns.end(),
                           [&](const TextSpan& column) { return column.end <= word.begin; });
  const auto overlaps = [&](auto column) {
    return column != columns.end() && column->begin < word.end;
  };
  if (!overlaps(first) || overlaps(first + 1)) return std::nullopt;
  return first - columns.begin();
}

/// Where each column stands, if the header's words line up with the first row's.
std::vector<TextSpan> aligned_columns(std::string_view header, std::string_view row) {
  std::vector<TextSpan> columns = word_extents(header);
  const std::vector<TextSpan> cells = word_extents(row);
  if (cells.size() != columns.size()) return {};
  for (std::size_t i = 0; i < cells.size(); ++i) {
    columns[i] = {std::min(columns[i].begin, cells[i].begin),
                  std::max(columns[i].end, cells[i].end)};
    if (i > 0 && columns[i].begin < columns[i - 1].end) return {};
  }
  return columns;
}

}  // namespace

Cells names_in(std::string_view line, const Body& body, const NameTests& tests) {
  for (const std::string_view label : {"columns:", "column names:", "fields:", "format:"}) {
    if (lower_case(line.substr(0, label.size())) == label) line.remove_prefix(label.size());
  }
  const auto nothing = [](const std::string& /*word*/, const std::string& /*name*/) {
    return false;
  };
  const Cells words = attach(split_cells(line, ' '), nothing);
  Cells plain = body.delimiter == ' ' ? words : split_cells(line, body.delimiter);
  if (body.delimiter != ' ' && plain.size() >= body.width) return plain;
  if (body.delimiter != ' ' &&
      split_cells(line, body.delimiter, Tidy::kNothing).size() >= body.width) {
    plain.resize(body.width);  // its last columns have no names
    return plain;
  }
  if (words.size() > 2 * kMostColumns) return plain;
  const auto is_part_of_name = [&](const std::string& word, const std::string& name) {
    return word == "/" || word == "in" || name.ends_with('/') || name.ends_with(" in") ||
           name == "log" || name == "log10" || name == "ln" || name.ends_with("dlog") ||
           name.ends_with("dln") || (word.size() > 1 && tests.is_unit(word));
  };
  for (const Cells& reading :
       {without_empties(split_cells(line, '\t')), without_empties(split_cells(line, ',')),
        without_empties(split_cells(line, ';')), without_empties(split_cells(line, '|')), words,
        without_empties(split_cells(replace_all(std::string(line), "  ", "\t"), '\t')),
        attach(words, is_part_of_name), split_cells(line, ' ')}) {
    if (reading.size() == body.width) return reading;
  }
  return plain;
}

bool is_line_of_units(std::string_view line, const Body& body, const NameTests& tests) {
  const Cells cells = split_cells(line, body.delimiter);
  const auto is_blank = [](const std::string& cell) {
    return cell.find_first_not_of("-[]()") == cell.npos;
  };
  const auto is_factor = [](const std::string& cell) {
    return cell == "1" || cell.starts_with("1e");
  };
  bool has_unit = false;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    // Between blanks, a unit such as "1 / solMass" or "1e+06 yr" has a number for its first word.
    if (is_numeric(cells[i]) &&
        (body.delimiter != ' ' || !is_factor(cells[i]) || body.is_row(cells) ||
         i + 1 == cells.size() || (cells[i + 1] != "/" && !tests.is_unit(cells[i + 1])))) {
      return false;
    }
    // One letter in a column of names is a name.
    const bool is_name =
        cells[i].size() == 1 && (body.delimiter != ' ' || cells.size() == body.width) &&
        !std::binary_search(body.numeric_columns.begin(), body.numeric_columns.end(), i);
    has_unit = has_unit || (!is_name && !is_blank(cells[i]) && tests.is_unit(cells[i]));
  }
  // One that is known vouches for the rest, which are refused by name if they are ever needed.
  return has_unit || (!cells.empty() && std::all_of(cells.begin(), cells.end(), is_blank));
}

std::optional<Cells> units_in(std::string_view line, std::string_view header, const Cells& names,
                              const Body& body, std::string_view first_row) {
  const std::string_view text = is_comment(line) ? without_comment_mark(line) : line;
  Cells words = split_cells(text, body.delimiter);
  if (body.delimiter != ' ') {
    if (words.size() > names.size()) return std::nullopt;
    words.resize(names.size());
    return words;
  }
  words = attach(words, [](const std::string& word, const std::string& unit) {
    return word == "/" || unit.ends_with('/') || is_numeric(unit);
  });
  if (words.size() == names.size()) return words;
  if (Cells tabbed = split_cells(line, '\t', Tidy::kNothing);
      tabbed.size() == names.size() && text == line)
    return tabbed;

  const std::vector<TextSpan> columns = aligned_columns(header, first_row);
  const std::vector<TextSpan> places = word_extents(line);
  const Cells pieces = split_cells(text, ' ', Tidy::kNothing);
  Cells units(names.size());
  if (columns.size() != names.size() || places.size() != pieces.size()) {
    if (names.size() != 2 || words.size() != 1 || line[0] == ' ') return std::nullopt;
    return Cells{words[0], ""};
  }
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const auto column = column_under(places[i], columns);
    if (!column) return std::nullopt;
    units[*column] += (units[*column].empty() ? "" : " ") + pieces[i];
  }
  return units;
}

bool is_line_of_types(std::string_view line, const Body& body) {
  const Cells cells = split_cells(lower_case(line), body.delimiter);
  const auto type_of = [](const std::string& cell) {
    return cell.substr(std::min(cell.find_first_not_of("0123456789"), cell.size()));
  };
  const auto count = [&](std::string_view type) {
    return std::count_if(cells.begin(), cells.end(),
                         [&](const std::string& cell) { return type_of(cell) == type; });
  };
  return count("n") > 0 && count("n") + count("s") == std::ssize(cells);
}

Cells numbered_names(std::span<const TextLine> comments, const Body& body) {
  Cells names;
  for (const TextLine& line : comments) {
    std::string_view text = without_comment_mark(line.text);
    for (const std::string_view word : {"column", "col.", "col"}) {
      if (lower_case(text.substr(0, word.size())) == word) text = trim(text.substr(word.size()));
    }
    if (text.starts_with('(')) text.remove_prefix(1);
    const std::size_t digits = text.find_first_not_of("0123456789");
    const std::size_t start = text.find_first_not_of(" \t:.)=-", digits);
    if (start == text.npos || start == digits ||
        std::isdigit(static_cast<unsigned char>(text[start])) != 0 ||
        parse_count(text.substr(0, digits)) != names.size() + 1) {
      continue;
    }
    names.emplace_back(trim(text.substr(start)));
  }
  return names.size() == body.width ? names : Cells();
}

}  // namespace machosim
