#pragma once

#include "host/io/table_writer.h"
#include "host/io/text_table.h"

namespace machosim {

/// A binary table, with the metadata's scalars in its header and all of it, as JSON, in a second
/// extension.
std::unique_ptr<TableWriter> make_fits_writer(OutputFile& file, std::vector<Column> columns,
                                              const Json& metadata);

bool is_fits(std::string_view bytes);

/// The wanted columns of a file's first table, as text for TextTable. Row n is on line n + 1.
std::string fits_table_as_text(const std::string& name, std::string bytes,
                               const TextTable::Vocabulary& wanted);

}  // namespace machosim
