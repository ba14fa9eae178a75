#include "host/results/limit_report.h"

#include <map>
#include <nlohmann/json.hpp>

#include "host/analytic/finite_sources/point_efficiency.h"
#include "host/analytic/low_masses.h"
#include "host/io/safe_text.h"
#include "host/io/table_writer.h"

namespace machosim {
namespace {

Json finite_or_null(const std::vector<double>& values) {
  Json list = Json::array();
  for (const double value : values) list.push_back(std::isfinite(value) ? Json(value) : Json());
  return list;
}

Json describe_band(const Band& band) {
  return {{"low", finite_or_null(band.low)},
          {"median", finite_or_null(band.median)},
          {"high", finite_or_null(band.high)}};
}

template <class Entry, class Get>
std::vector<double> each_of(const std::vector<Entry>& entries, Get get) {
  std::vector<double> values(entries.size());
  std::ranges::transform(entries, values.begin(), get);
  return values;
}

/// A map leads with the mass that expects most events.
std::size_t leading_mass(const MassCounts& counts) {
  return std::ranges::max_element(counts.dark) - counts.dark.begin();
}

/// Only a map keeps each field's count.
std::optional<std::string> noisy_map_note(const SurveySamples& samples, std::size_t mass) {
  const auto noisy = std::ranges::count_if(samples.by_field, [mass](const auto& field) {
    return !field.empty() && field[mass].error() > field[mass].events / 3;
  });
  if (2 * noisy <= std::ssize(samples.by_field)) return std::nullopt;
  return fmt::format(
      "{} of the map's {} pixels have an error of over a third of their count. For a smoother "
      "map, give every pixel more --samples.",
      noisy, samples.by_field.size());
}

}  // namespace

std::string_view LimitReport::caveat_at(std::size_t mass) const {
  if (std::isnan(limits.fractions[mass])) return "";
  if (const auto& low = caveats[mass].low_mass) return low->name;
  return caveats[mass].outgrows_efficiency ? analytic::kPointEfficiency : "";
}

std::vector<std::string> LimitReport::notes() const {
  std::vector<std::string> notes;
  std::map<std::string_view, std::size_t>
      places;  // of each kind's note, which its heaviest mass gives
  double outgrown = 0;
  for (std::size_t m = 0; m < caveats.size(); ++m) {
    if (std::isnan(limits.fractions[m])) continue;
    if (caveats[m].outgrows_efficiency) outgrown = request.masses[m];
    if (const auto& low = caveats[m].low_mass) {
      const std::size_t place = places.emplace(low->name, notes.size()).first->second;
      notes.resize(places.size());
      notes[place] =
          fmt::format("{}. The limits at masses up to {:.3g} rest on such lenses, and {}.",
                      low->reason, request.masses[m], low->limits_are);
    }
  }
  if (outgrown > 0) {
    notes.push_back(
        fmt::format("{}. Their size matters at masses up to {:.3g}, where the limits may be "
                    "several times too strong or too weak.",
                    analytic::kPointEfficiencyReason, outgrown));
  }
  if (const auto note = noisy_map_note(chosen.analysis.samples, leading_mass(limits.counts)))
    notes.push_back(*note);
  const auto noisy = std::count(limits.is_noise.begin(), limits.is_noise.end(), true);
  const auto unseen =
      std::ranges::count_if(limits.fractions, [](double limit) { return std::isnan(limit); }) -
      noisy;
  if (unseen > 0)
    notes.push_back(fmt::format(
        "at {} of the {} masses the survey expects no events at all, so there is no limit.", unseen,
        caveats.size()));
  if (noisy > 0) {
    notes.push_back(
        fmt::format("at {} of the {} masses too few events were detected to tell the count from "
                    "noise, so there is no limit. "
                    "A larger --samples may give one.",
                    noisy, caveats.size()));
  }
  for (std::string& note : sampling_notes(chosen, limits.counts.stellar, request.background))
    notes.push_back(std::move(note));
  return notes;
}

Json LimitReport::document(const Options& options) const {
  const Analysis& analysis = chosen.analysis;
  Json document = start_inference_document("limits", chosen, options);
  Json& inputs = document["inputs"];
  for (const char* const scanned : {"mass", "halo_fraction"}) inputs.erase(scanned);
  inputs.update({{"observed", request.uses_events ? analysis.events.size() : request.observed},
                 {"background", request.background},
                 {"confidence", request.confidence}});
  for (std::size_t i = 0; i < request.ranges.size(); ++i)
    inputs["free"][analysis.parameters.name(i)] = {request.ranges[i].low, request.ranges[i].high};
  if (const auto campaign = options.text("campaign")) inputs["campaign"] = *campaign;
  if (ensemble) inputs["ensemble"] = options.text("ensemble").value_or("");
  if (limits.expected) inputs["expected"] = request.expected_surveys;

  const bool has_one_signal =
      request.ranges.empty() && (!request.uses_events || limits.counts.stellar == 0);
  document.update({{"units", {{"mass", "solMass"}}},
                   {"signal_limit", has_one_signal ? Json(limits.signals[0]) : Json()},
                   {"stellar_events", limits.counts.stellar},
                   {"mass", request.masses},
                   {"expected_events", limits.counts.dark},
                   {"limit", finite_or_null(limits.fractions)}});
  for (std::size_t m = 0; m < caveats.size(); ++m)
    document["caveat"].push_back(caveat_at(m).empty() ? Json() : Json(caveat_at(m)));
  if (ensemble) {
    document["ensemble"]["halos"] = halos;
    document["ensemble"].update(describe_band(*ensemble));
  }
  if (limits.expected)
    document.update(
        {{"expected_limit", describe_band(*limits.expected)}, {"seed", chosen.sampling.seed}});
  if (const SurveySamples& samples = analysis.samples; !samples.is_empty()) {
    document.update(
        {{"expected_events_error", each_of(samples.dark, std::mem_fn(&Detections::error))},
         {"threshold", each_of(samples.widths, &Width::threshold)},
         {"uncounted", each_of(samples.widths, &Width::uncounted)}});
  }
  return document;
}

std::vector<MapColumn> LimitReport::map_columns() const {
  const MassCounts& counts = limits.counts;
  const auto at_mass = [&](std::string name, std::size_t m) {
    return MapColumn{
        {std::move(name), "",
         fmt::format("Events expected at {:.4g} solar masses and f = 1", request.masses[m])},
        each_of(counts.by_field, [m](const std::vector<double>& field) { return field[m]; })};
  };
  const std::size_t best = leading_mass(counts);
  std::vector<MapColumn> columns{at_mass("expected_events", best)};
  if (const SurveySamples& samples = chosen.analysis.samples; !samples.is_empty()) {
    columns.push_back({{"expected_events_error", "", "Standard error of expected_events"},
                       each_of(samples.by_field, [best](const std::vector<Detections>& field) {
                         return field.empty() ? 0 : field[best].error();
                       })});
  }
  for (std::size_t m = 0; m < request.masses.size(); ++m)
    columns.push_back(at_mass(fmt::format("expected_events_{}", m + 1), m));
  return columns;
}

void LimitReport::write_bounds(OutputFile& file, const Json& document) const {
  std::string text = fmt::format("# M_PBH [M_sun], f_PBH: {:g}% upper limit from machosim {}\n",
                                 100 * request.confidence, MACHOSIM_VERSION);
  for (const Json& note : document["notes"])
    text += "# Note: " + ascii_text(note.get<std::string>()) + "\n";
  const bool has_seen_none = request.observed == 0 && !request.uses_events;
  const Band* const expected = limits.expected && has_seen_none ? &*limits.expected : nullptr;
  if (expected != nullptr)
    text += fmt::format("# The median of {} simulated surveys with no dark lenses\n",
                        request.expected_surveys);
  const std::vector<double>& fractions = expected != nullptr ? expected->median : limits.fractions;
  std::string doubt;
  std::string rows;
  for (std::size_t m = 0; m < caveats.size(); ++m) {
    const std::string mass = to_text(request.masses[m]);
    if (!caveat_at(m).empty())
      doubt = fmt::format("# Doubtful up to M_PBH = {}: {}\n", mass, caveat_at(m));
    if (std::isfinite(fractions[m])) rows += mass + " " + to_text(fractions[m]) + "\n";
  }
  file.append(text + doubt + rows);
  file.commit();
}

void LimitReport::write(OutputFile& file, const Json& document) const {
  if (file.extension() == ".txt") return write_bounds(file, document);
  std::vector<Column> columns;
  std::vector<std::vector<double>> arrays;
  const auto add = [&](Column column, std::vector<double> values) {
    columns.push_back(std::move(column));
    arrays.push_back(std::move(values));
  };
  const auto add_band = [&](const std::string& name, const std::string& description,
                            const Band& band) {
    add({name + "_low", "", description}, band.low);
    add({name + "_median", "", description}, band.median);
    add({name + "_high", "", description}, band.high);
  };
  add({"mass", "solMass", "Lens mass, or exp<ln m> of the mass function"}, request.masses);
  add({"expected_events", "", "For a halo made wholly of lenses"}, limits.counts.dark);
  add({"limit", "", "Upper limit on the halo fraction"}, limits.fractions);
  const SurveySamples& samples = chosen.analysis.samples;
  if (!samples.is_empty())
    add({"expected_events_error", "", "Standard error of expected_events"},
        each_of(samples.dark, std::mem_fn(&Detections::error)));
  if (chosen.scene.any(&Survey::seeks_threshold))
    add({"threshold", "", "Widest impact parameter that was counted, in Einstein radii"},
        each_of(samples.widths, &Width::threshold));
  if (ensemble) add_band("limit", "Over the ensemble of halos", *ensemble);
  if (limits.expected)
    add_band("expected_limit", "At 16, 50 and 84% of surveys with no dark lenses",
             *limits.expected);
  bool has_caveats = false;
  for (std::size_t m = 0; m < caveats.size(); ++m)
    has_caveats = has_caveats || !caveat_at(m).empty();
  if (has_caveats)
    columns.push_back({"doubtful", "",
                       "Whether it rests on lenses too light for the model or the efficiency",
                       ColumnType::kFlag});

  Json metadata = start_document("limits");
  for (const char* const key : {"inputs", "total_exposure", "notes", "seed", "check"}) {
    if (document.contains(key)) metadata[key] = document[key];
  }
  const auto writer = make_table_writer(file, columns, metadata);
  for (std::size_t m = 0; m < caveats.size(); ++m) {
    std::vector<Cell> row;
    row.reserve(columns.size());
    for (const std::vector<double>& array : arrays) row.emplace_back(array[m]);
    if (has_caveats) row.emplace_back(!caveat_at(m).empty());
    writer->write(row);
  }
  writer->commit();
}

}  // namespace machosim
