// A catalog's columns, and an event as one of its rows.
#pragma once

#include "host/events/event.h"
#include "host/io/table_writer.h"

namespace machosim {

class EventColumns {
 public:
  /// All that have a meaning for this scene, or those that --columns names, in its order.
  EventColumns(const Scene& scene, const Options& options);

  [[nodiscard]] const std::vector<Column>& list() const { return columns_; }
  /// Adds one row to `rows`.
  void format(const TableWriter& writer, std::int64_t id, const LensingEvent& event,
              const Sightline& line, std::string& rows) const;

 private:
  void format_picked(const TableWriter& writer, std::span<const Cell> whole,
                     std::string& rows) const;

  const Model& model_;
  std::vector<Column> columns_;
  std::vector<std::size_t> picked_;  ///< places among all the columns; empty for them all
};

}  // namespace machosim
