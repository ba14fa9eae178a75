#include "host/survey/observed_events.h"

#include <algorithm>
#include <cmath>

#include "host/io/fits.h"
#include "host/model/time_axis.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr std::size_t kEventsLimit = 256 * kMiB;

bool is_target(const Heading& h) { return h.is({"target", "field"}); }
bool is_detected(const Heading& h) { return h.is({"detected"}); }
bool is_known(const Heading& h) { return is_duration(h) || is_target(h) || is_detected(h); }

bool read_flag(const TextTable::Row& row, std::size_t column) {
  const std::string word = lower_case(row.text(column));
  if (word == "true" || word == "t" || word == "yes" || word == "y") return true;
  if (word == "false" || word == "f" || word == "no" || word == "n") return false;
  const double number = parse_number(replace_all(word, ",", ".")).value_or(-1);
  if (number != 0 && number != 1) row.refuse(column, "is neither true nor false");
  return number == 1;
}

/// Each field's index, under its name as each of our formats stores it, and in lower case.
std::map<std::string, std::size_t> index_names(const std::vector<Sightline>& lines) {
  std::map<std::string, std::size_t> fields;
  for (std::size_t i = 0; i < lines.size(); ++i) fields.emplace(lines[i].name, i);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const std::string& name = lines[i].name;
    for (const std::string& form : {inert_text(name), ascii_text(name), lower_case(name)})
      fields.emplace(form, i);
  }
  return fields;
}

}  // namespace

std::vector<ObservedEvent> read_events(const Options& options, const Scene& scene) {
  const std::string file = options.text("events").value_or("");
  std::string bytes = options.files().read(file, kEventsLimit);
  if (is_fits(bytes)) bytes = fits_table_as_text(file, std::move(bytes), is_known);
  const TextTable table(file, std::move(bytes), is_known);
  const std::vector<std::size_t> columns = table.filled_columns();
  const TimeAxis time(table, options, "events-time",
                      columns.size() == 1 ? std::optional(columns[0]) : std::nullopt);
  const auto detected = table.find(is_detected);
  const auto target = table.find(is_target);
  if (!target && scene.sightlines.size() > 1) {
    throw InputError("{} needs a target column, to say which line of sight each event is on.",
                     file);
  }

  const auto fields = index_names(scene.sightlines);
  // A direction given by coordinates has no name for a row to match.
  const bool nameless = options.has("glon") || options.has("ra");
  std::vector<ObservedEvent> events;
  table.for_each_row([&](const TextTable::Row& row) {
    if (detected && !read_flag(row, *detected)) return;
    ObservedEvent event{0, time.that(row), 0};
    if (target && !nameless) {
      auto found = fields.find(row.text(*target));
      if (found == fields.end()) found = fields.find(lower_case(row.text(*target)));
      if (found == fields.end())
        row.refuse(*target, "is none of the lines of sight. Name it in --target or --fields");
      event.field = found->second;
    }
    event.efficiency = scene.model.efficiency->at(std::log(event.that));
    if (event.efficiency == 0) {
      row.refuse(time.column(),
                 "is a duration at which the efficiency is 0, so the survey cannot have seen it");
    }
    events.push_back(event);
  });
  if (events.empty())
    throw InputError("{} has no detected events. For none, use `machosim limits`.", file);
  return events;
}

}  // namespace machosim
