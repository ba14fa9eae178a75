#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "host/cli/layout.h"
#include "host/cli/reports.h"

namespace machosim {
namespace {

std::string sampling_summary(const Json& document) {
  if (!document.contains("seed")) return "";
  return fmt::format("Back end  {}\nSeed      {}\nCheck     {}\n{}",
                     backend_summary(document["backend"]), to_text(document["seed"]),
                     document["check"] == "passed" ? "passed" : "FAILED", failures(document));
}

}  // namespace

std::string efficiency_report(const Json& document) {
  TextRows rows{{"t_E [d]", "efficiency", "+/-"}};
  for (std::size_t i = 0; i < document["t_E"].size(); ++i) {
    rows.push_back(
        {figure(document["t_E"][i], 4), figure(document["efficiency"][i], 4),
         figure(document["error"][i], 2),
         std::string(static_cast<std::size_t>(40 * document["efficiency"][i].get<double>()), '#')});
  }
  const Json& inputs = document["inputs"];
  return log_summary(inputs) + tables_summary(inputs["tables"]) + sampling_summary(document) +
         "\n" + aligned(rows, "rrrl") +
         fmt::format("\nIt is the share of the events with u_0 below {:g} that are detected.\n",
                     inputs["threshold"].get<double>());
}

std::string limits_report(const Json& document) {
  const Json& inputs = document["inputs"];
  const bool has_band = document.contains("ensemble");
  TextRows rows{{"mass [Msun]", "expected events", "limit on f"}};
  if (has_band) rows[0].insert(rows[0].end(), {"ensemble: low", "median", "high"});
  std::size_t best = 0;
  const Json& counts = document["expected_events"];
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (!document["limit"][i].is_null() &&
        (counts[i] > counts[best] || document["limit"][best].is_null()))
      best = i;
    rows.push_back(
        {figure(document["mass"][i], 4),
         figure(counts[i], 4) +
             (document.contains("expected_events_error")
                  ? fmt::format(" +/- {:<7}", figure(document["expected_events_error"][i], 2))
                  : ""),
         figure(document["limit"][i], 4)});
    for (const char* const part : {"low", "median", "high"}) {
      if (has_band) rows.back().push_back(figure(document["ensemble"][part][i], 4));
    }
    if (!document["caveat"][i].is_null())
      rows.back().push_back("doubtful: " + document["caveat"][i].get<std::string>());
  }
  std::string text =
      model_summary(inputs) + sampling_summary(document) + "\n" +
      aligned(rows, has_band ? "rrrrrrl" : "rrrl") +
      fmt::format(
          "\nWith {} events seen and a background of {:g}, the signal is below {:.5g} at {:g}% "
          "confidence.\n",
          to_text(inputs["observed"]),
          inputs["background"].get<double>() + document["stellar_events"].get<double>(),
          document["signal_limit"].get<double>(), 100 * inputs["confidence"].get<double>());
  if (document["stellar_events"] > 0)
    text +=
        fmt::format("Stars make {} of that background.\n", figure(document["stellar_events"], 4));
  if (has_band)
    text += fmt::format("The band spans {} halos.\n", to_text(document["ensemble"]["halos"]));
  if (document["limit"][best].is_null()) return text + "The survey sees nothing at these masses.\n";
  return text + fmt::format("The tightest limit is f < {}, at {} Msun{}.\n",
                            figure(document["limit"][best], 3), figure(document["mass"][best], 3),
                            document["caveat"][best].is_null() ? "" : ", but it is doubtful");
}

std::string fit_report(const Json& document) {
  TextRows fitted{{"", "best", "68% from", "to"}};
  for (const auto& [key, label] :
       {std::pair{"mass", "mass [Msun]"}, {"halo_fraction", "halo fraction"}}) {
    fitted.push_back({label, figure(document[key]["value"], 4), figure(document[key]["low"], 4),
                      figure(document[key]["high"], 4)});
  }
  TextRows free;
  for (const auto& [key, label] :
       {std::pair{"optical_depth", "optical depth"}, {"rate", "rate [/star/yr]"}}) {
    free.push_back(
        {label, figure(document[key]["value"], 3), "+/- " + figure(document[key]["error"], 2)});
  }
  if (document.contains("eta")) {
    free.push_back({"eta [Msun^-1/2]", figure(document["eta"], 3),
                    fmt::format("by the paper's relation, for a halo fraction of {:g}",
                                document["inputs"]["halo_fraction"].get<double>())});
  }
  Json inputs = document["inputs"];
  inputs.erase("halo_fraction");
  return model_summary(inputs) + "\nMaximum likelihood, from " + grouped(document["events"]) +
         " events\n" + aligned(fitted, "lrrr") + "\nFrom the events alone\n" +
         aligned(free, "lrl") +
         (document.contains("grid") ? "\n--json and --output have the likelihood grid.\n" : "");
}

}  // namespace machosim
