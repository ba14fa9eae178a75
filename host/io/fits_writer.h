// Rows into a FITS binary table, inside the frame that fits_frame.h makes.
#pragma once

#include "host/io/table_writer.h"

namespace machosim {

std::unique_ptr<TableWriter> make_fits_writer(OutputFile& file, std::vector<Column> columns,
                                              const Json& metadata);

}  // namespace machosim
