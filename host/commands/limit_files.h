// A limit's document, as a table or in the format of the PBHbounds collection.
#pragma once

#include "host/io/json.h"
#include "host/io/output_file.h"

namespace machosim {

void write_limits(OutputFile& file, const Json& document);

}  // namespace machosim
