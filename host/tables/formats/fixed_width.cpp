#include "host/tables/formats/fixed_width.h"

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {

std::vector<std::string> cut_cells(std::string_view name, std::string_view format,
                                   const TextLine& line, const std::vector<TextSpan>& extents) {
  require_row_length(name, line);
  std::string_view rest = line.text.substr(0, line.text.find_last_not_of(" \t") + 1);
  const bool has_tab = rest.find('\t') != std::string_view::npos;
  std::size_t characters = 0;
  const auto take_until = [&](std::size_t end) {
    std::size_t bytes = 0;
    for (; characters < end && bytes < rest.size(); ++characters) {
      for (++bytes; bytes < rest.size() && (rest[bytes] & 0xC0) == 0x80;) ++bytes;  // UTF-8
    }
    const std::string_view taken = rest.substr(0, bytes);
    rest.remove_prefix(bytes);
    return taken;
  };
  const auto skip_until = [&](std::size_t end) {
    if (!has_tab && take_until(end).find_first_not_of(" |") == std::string_view::npos) return;
    throw InputError("{}, line {}: '{}' does not line up with the columns of this {}.", name,
                     line.number, excerpt(line.text), format);
  };
  std::vector<std::string> cells;
  for (const TextSpan& extent : extents) {
    if (rest.empty()) break;
    skip_until(extent.begin);
    cells.emplace_back(trim(take_until(extent.end)));
  }
  skip_until(SIZE_MAX);
  return cells;
}

}  // namespace machosim
