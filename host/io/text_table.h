// The one reader of users' tables: efficiencies, mass functions, fields and events.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "host/io/dialect.h"
#include "host/io/heading.h"

namespace machosim {

class TextTable {
 public:
  /// Whether a heading names a column that the caller knows. It tells a header from a title.
  using Vocabulary = std::function<bool(const Heading&)>;

  class Row {
   public:
    [[nodiscard]] std::string text(std::size_t column) const;
    /// The cell as it stands.
    [[nodiscard]] double number(std::size_t column) const;
    /// The cell in `unit`, with the logarithm and the unit that its heading names undone.
    [[nodiscard]] double quantity(std::size_t column, std::string_view unit) const;
    /// Throws an InputError: the file, the line and the cell, followed by `complaint`.
    [[noreturn]] void refuse(std::size_t column, std::string_view complaint) const;
    [[nodiscard]] std::size_t line() const { return line_; }

   private:
    friend class TextTable;
    Row(const TextTable& table, std::size_t line, std::vector<std::string> cells)
        : table_(table), line_(line), cells_(std::move(cells)) {}

    const TextTable& table_;
    std::size_t line_;
    std::vector<std::string> cells_;
  };

  TextTable(std::string name, std::string bytes, const Vocabulary& known);
  TextTable(const TextTable&) = delete;  // the lines are views of the text
  TextTable& operator=(const TextTable&) = delete;
  ~TextTable() = default;

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Empty if the table has no header.
  [[nodiscard]] const std::vector<Heading>& headings() const { return headings_; }
  /// The columns that hold anything in the first row.
  [[nodiscard]] std::vector<std::size_t> filled_columns() const;
  /// The column whose heading matches. Two that do are an InputError.
  [[nodiscard]] std::optional<std::size_t> find(const Vocabulary& matches) const;

  void for_each_row(const std::function<void(const Row&)>& visit) const;

 private:
  struct Line {
    std::size_t number;
    std::string_view text;
    bool comment;
  };

  void split_lines();
  void choose_delimiter();
  void find_header(const Vocabulary& known);
  void read_ecsv_units();
  void choose_decimal_mark();

  std::string name_, text_;
  std::vector<Line> preamble_, lines_;
  std::vector<Heading> headings_;
  char delimiter_ = ' ';
  std::size_t width_ = 0;
  DecimalMark mark_ = DecimalMark::kUnknown;
};

}  // namespace machosim
