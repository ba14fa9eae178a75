// A catalog's columns, and an event as one of its rows.
#pragma once

#include "host/events/event.h"
#include "host/io/table_writer.h"

namespace machosim {

/// Those that have a meaning for this scene.
std::vector<Column> event_columns(const Scene& scene);

/// One row, in the order of `event_columns`.
void format_event(const TableWriter& writer, std::int64_t id, const LensingEvent& event,
                  const Model& model, const Sightline& line, std::string& rows);

}  // namespace machosim
