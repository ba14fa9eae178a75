#include "host/campaign/task.h"

#include <nlohmann/json.hpp>

#include "host/campaign/packing.h"
#include "host/campaign/row_notes.h"
#include "host/events/threshold_search.h"
#include "host/results/describe_result.h"
#include "host/results/result_table.h"
#include "host/simulation/cross_check.h"
#include "host/simulation/simulation.h"
#include "host/support/stopwatch.h"

namespace machosim {
namespace {

/// A job's pieces all ask for it, so it is kept.
Width width_of(const Job& job, kernel::Backend& backend) {
  return job.model.memo->get(fmt::format("width {} {}", job.key.point, job.key.field), [&] {
    return ThresholdSearch({&job.line, 1}, backend).for_lenses(job.model.parts());
  });
}

void finish(const Campaign& campaign, const Job& job, const Simulation& simulation,
            kernel::Backend& backend, Record& record) {
  const double false_alarm = kFalseAlarm / static_cast<double>(campaign.jobs);
  const Result result = simulation.result(record.tally, false_alarm, backend);
  Json row = job_cells(campaign.spec, job);
  add_result_cells(row, result);
  if (job.line.survey.has_log()) {
    const Width width = width_of(job, backend);
    row["uncounted"] = width.uncounted;
    if (width.is_too_narrow())
      row[kNarrowThreshold] = {width.threshold, job.line.survey.seeks_threshold()};
  }
  record.failed = !result.disagreements.empty();
  if (record.failed) row["disagreements"] = result.disagreements;
  record.row = pack(row);
}

}  // namespace

void settle_threshold(Job& job, kernel::Backend& backend) {
  if (job.line.survey.seeks_threshold()) job.line.threshold = width_of(job, backend).threshold;
}

Outcome perform(const Campaign& campaign, const Task& task, kernel::Backend& backend,
                const Monitor& monitor) {
  Job job = make_job(campaign.spec, task.key);
  Outcome outcome{.record = {task.key.index, task.head.value_or(Tallies())},
                  .first = task.head ? 0 : task.range.first};
  Tallies& tally = outcome.record.tally;
  try {
    settle_threshold(job, backend);
    const Simulation simulation(job.model, job.line, campaign.seed, job.plan);
    if (tally.samples > job.plan.samples || !simulation.fits(tally)) {
      throw DamagedError(
          fmt::format("the store is damaged: its tally does not fit job {}", task.key.index));
    }
    const Stopwatch watch;
    if (task.head) {
      advance(backend, simulation, tally, monitor, task.range.first + task.range.count);
    } else {
      tally = simulation.tally(backend, task.range);
    }
    outcome.samples_per_second =
        static_cast<double>(outcome.first + tally.samples - task.range.first) *
        static_cast<double>(simulation.cost()) / watch.seconds();
    if (task.head && job.plan.is_met(tally))
      finish(campaign, job, simulation, backend, outcome.record);
  } catch (const RunError& error) {
    Json row = job_cells(campaign.spec, job);
    row.update({{"samples", task.head ? tally.samples : 0},
                {"check", "failed"},
                {"disagreements", {error.what()}}});
    outcome.record = {task.key.index, task.head ? tally : Tallies(), pack(row), true};
  }
  return outcome;
}

Json to_message(const Campaign& campaign) {
  const Spec& spec = campaign.spec;
  return {spec.name,     spec.text,    spec.files->contents(), spec.samples.value_or(0),
          campaign.seed, campaign.jobs};
}

Campaign campaign_from(const Json& message) {
  auto files = std::make_shared<InputFiles>();
  for (const auto& file : message[2].items()) files->provide(file.key(), file.value());
  Campaign campaign{parse_spec(message[0], message[1], files), message[4], message[5]};
  if (message[3] != 0) campaign.spec.samples = message[3].get<std::uint64_t>();
  return campaign;
}

Json to_message(const Task& task) {
  return {task.key.index,
          task.key.point,
          task.key.field,
          task.range.first,
          task.range.count,
          task.head ? pack_tally(*task.head) : "",
          task.head && !task.head->detections.empty()};
}

Task task_from(const Json& message) {
  Task task{{message[0], message[1], message[2]}, {message[3], message[4]}};
  if (const std::string head = message[5]; !head.empty())
    task.head = unpack_tally(head, message[6]);
  return task;
}

Json to_message(const Outcome& outcome) {
  const Record& record = outcome.record;
  return {
      record.job,    pack_tally(record.tally),   record.row,    record.failed,
      outcome.first, outcome.samples_per_second, outcome.fatal, !record.tally.detections.empty()};
}

Outcome outcome_from(const Json& message) {
  return {
      {message[0], unpack_tally(message[1].get<std::string>(), message[7]), message[2], message[3]},
      message[4],
      message[5],
      message[6]};
}

}  // namespace machosim
