#include "host/results/inference_document.h"

#include <nlohmann/json.hpp>

#include "host/analytic/low_masses.h"
#include "host/results/describe_inputs.h"

namespace machosim {

Json start_inference_document(const std::string& format, const ChosenAnalysis& chosen,
                              const Options& options) {
  const SurveySamples& samples = chosen.analysis.samples;
  Json inputs = describe(chosen.scene, options);
  if (const auto events = options.text("events")) inputs["events"] = *events;
  if (options.has("background-error"))
    inputs["background_error"] = chosen.analysis.background_error;
  if (!samples.is_empty()) inputs.update(describe(chosen.sampling.plan));
  for (const Width& width : samples.widths)
    inputs["threshold"] = std::max(inputs["threshold"].get<double>(), width.threshold);
  Json document = start_document(format);
  document.update({{"inputs", inputs}, {"total_exposure", chosen.scene.total_exposure()}});
  if (samples.is_empty()) return document;
  if (!chosen.sampling.backends.empty()) document["backend"] = describe(chosen.sampling);
  document.update({{"seed", chosen.sampling.seed},
                   {"stellar_events_error", samples.stellar.error()},
                   {"check", samples.disagreements.empty() ? "passed" : "failed"},
                   {"disagreements", samples.disagreements}});
  if (samples.stellar.events > 0) document["stellar_threshold"] = samples.stellar_width.threshold;
  return document;
}

std::vector<std::string> sampling_notes(const ChosenAnalysis& chosen, double stellar,
                                        double other_background) {
  const Analysis& analysis = chosen.analysis;
  const SurveySamples& samples = analysis.samples;
  std::vector<std::string> notes;
  if (analysis.background_error > 0 && stellar + other_background == 0)
    notes.emplace_back(
        "--background-error changes nothing, since there is no background. Add stars to --lenses.");
  if (samples.is_empty()) return notes;
  const bool is_sought = chosen.scene.any(&Survey::seeks_threshold);
  if (const auto note = narrowness_note(samples.widths, is_sought, "masses"))
    notes.push_back(*note);
  if (samples.stellar_width.is_too_narrow())
    notes.push_back("for stellar lenses, " + narrowness_note(samples.stellar_width, is_sought));
  if (samples.stellar.rests_on_low_masses())
    notes.push_back(analytic::LowMassLimit(*chosen.scene.first_with(&Survey::has_log))
                        .note("the stars' detected"));
  if (!analysis.events.empty() && samples.stellar.variance > 0.1 * stellar && stellar > 0) {
    notes.push_back(
        fmt::format("the stars' {:.4g} events have a sampling error of {:.2g}, which is not small "
                    "beside their own scatter. Raise --samples.",
                    stellar, samples.stellar.error()));
  }
  return notes;
}

}  // namespace machosim
