#include "host/model/efficiency.h"

#include <algorithm>
#include <cmath>

#include "host/model/time_axis.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

bool is_efficiency(const Heading& h) {
  return h.is({"efficiency", "eff", "eps", "epsilon", "detectionefficiency", "epste", "epsthat",
               "efficiencyte", "efficiencythat"});
}

std::size_t find_values(const TextTable& table, const Options& options, std::size_t time) {
  std::vector<std::size_t> others = table.filled_columns();
  std::erase(others, time);
  std::vector<std::string> names;
  names.reserve(others.size());
  for (const std::size_t column : others) {
    names.push_back(table.headings().empty() ? std::to_string(column + 1)
                                             : table.headings()[column].text);
  }
  if (const auto wanted = options.text("efficiency-column")) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (lower_case(names[i]) == lower_case(*wanted)) return others[i];
    }
    const auto column = table.find([&](const Heading& h) { return h.key == Heading(*wanted).key; });
    if (column && column != time) return *column;
    throw InputError("--efficiency-column '{}' is not in {}. Use one of {}.", excerpt(*wanted),
                     table.name(), join(names, ", "));
  }
  if (const auto column = table.find(is_efficiency)) return *column;
  if (others.size() == 1) return others[0];
  if (others.empty())
    throw InputError("{} needs two columns: a time and an efficiency.", table.name());
  throw InputError(
      "{} has several columns that could be the efficiency. Give --efficiency-column, one of {}.",
      table.name(), join(names, ", "));
}

Curve parse_efficiency(const Options& options, const std::string& file) {
  const TextTable table(file, options.files().read(file),
                        [](const Heading& h) { return is_duration(h) || is_efficiency(h); });
  // With no name for it, the time is the first column that is not the efficiency.
  std::vector<std::size_t> columns = table.filled_columns();
  if (const auto named = table.find(is_efficiency)) std::erase(columns, *named);
  const bool evident = !columns.empty() && (table.headings().empty() || columns.size() == 1);
  const TimeAxis time(table, options, "efficiency-time",
                      evident ? std::optional(columns[0]) : std::nullopt);
  const std::size_t values = find_values(table, options, time.column());
  const double scale = options.number("efficiency-scale", {1e-9, 1e3}).value_or(1);

  CurveBuilder builder;
  table.for_each_row([&](const TextTable::Row& row) {
    const double that = time.that(row);
    const double efficiency = row.quantity(values, "") * scale;
    if (efficiency < 0 || efficiency > 1) {
      row.refuse(values,
                 fmt::format(
                     "is not between 0 and 1 with --efficiency-scale {}. For percentages, use 0.01",
                     scale));
    }
    builder.add(row, std::log(that), efficiency);
  });
  Curve curve = builder.finish(file);
  if (curve.x.back() - curve.x.front() < 0.01)
    throw InputError("{} spans less than 1% in time.", file);
  return curve;
}

}  // namespace

std::shared_ptr<const Curve> read_efficiency(const Options& options) {
  std::string key = "efficiency";
  for (const char* const name : {"efficiency-time", "efficiency-column", "efficiency-scale"}) {
    options.needs(name, "efficiency");
    key += "\n" + options.text(name).value_or("");
  }
  const auto file = options.text("efficiency");
  if (!file) return nullptr;
  return options.files().parsed(key + "\n" + *file, [&] {
    return std::make_shared<Curve>(parse_efficiency(options, *file));
  });
}

}  // namespace machosim
