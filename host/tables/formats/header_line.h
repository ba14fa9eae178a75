// One line of plain text read as names or as units. It need not be delimited as the rows are.
#pragma once

#include "host/tables/formats/header_search.h"

namespace machosim {

/// The reading of the line that best fits the body. Between blanks, "t_E (days)" is one name.
Cells names_in(std::string_view line, const Body& body, const NameTests& tests);

/// Whether the line holds units, with a dash or nothing where a column has none.
bool is_line_of_units(std::string_view line, const Body& body, const NameTests& tests);

/// One unit for each name, from a line under the header. Between blanks, a unit belongs to the name
/// that it stands under. Nothing if that cannot be told.
std::optional<Cells> units_in(std::string_view line, std::string_view header, const Cells& names,
                              const Body& body, std::string_view first_row);

/// Whether the line gives RDB's types, such as "N <tab> 10S".
bool is_line_of_types(std::string_view line, const Body& body);

/// Names from comments such as "# Column 1: t_E (hours)", if they number every column.
Cells numbered_names(std::span<const TextLine> comments, const Body& body);

}  // namespace machosim
