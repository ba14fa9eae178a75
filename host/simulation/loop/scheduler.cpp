#include "host/campaign/scheduler.h"

#include <algorithm>
#include <utility>

#include "host/events/judged_events.h"

namespace machosim {

std::optional<Task> Scheduler::OpenJob::cut(std::uint64_t budget) {
  if (with_one_worker) return std::nullopt;
  if (cost > 1) budget = std::max<std::uint64_t>(budget / cost, 1024);
  const std::uint64_t goal = std::max(plan.next_goal(head), head.samples);
  if (handed_out == head.samples && goal - head.samples <= budget) {
    with_one_worker = true;
    return Task{key, {head.samples, budget}, head};
  }
  // No piece passes the goal, since a precision is tested there on exactly that many samples.
  if (handed_out == goal) return std::nullopt;
  const kernel::Range range{handed_out, std::min(budget, goal - handed_out)};
  handed_out += range.count;
  return Task{key, range};
}

std::optional<Task> Scheduler::next(std::uint64_t budget, const Monitor& monitor) {
  for (auto& [index, job] : open_) {
    if (auto task = job.cut(budget)) return task;
  }
  while (const auto job = cursor_.next(monitor)) {
    auto head = store_.unfinished(job->key.index, job->line.survey.has_log());
    if (!head) continue;
    const std::uint64_t samples = head->samples;
    const std::uint64_t cost =
        job->line.survey.has_log() ? event_cost(job->line.survey.visits()) : 1;
    return open_
        .emplace(job->key.index, OpenJob{job->key, job->plan, cost, std::move(*head), samples})
        .first->second.cut(budget);
  }
  exhausted_ = true;
  return std::nullopt;
}

void Scheduler::accept(Outcome outcome) {
  const auto found = open_.find(outcome.record.job);
  if (found == open_.end()) return;  // another piece of it has failed
  if (!outcome.record.row.empty()) {
    finished_.push_back(std::move(outcome.record));
    ++finished_count_;
    open_.erase(found);
    return;
  }
  OpenJob& job = found->second;
  job.unsaved = true;
  if (job.with_one_worker) {
    job.with_one_worker = false;
    job.head = std::move(outcome.record.tally);
    job.handed_out = job.head.samples;
    return;
  }
  job.early.emplace(outcome.first, std::move(outcome.record.tally));
  while (const auto piece = job.early.extract(job.head.samples)) job.head += piece.mapped();
}

void Scheduler::save() {
  for (auto& [index, job] : open_) {
    if (std::exchange(job.unsaved, false)) finished_.push_back({index, job.head});
  }
  store_.save(finished_);
  finished_.clear();
}

double Scheduler::jobs_done() const {
  auto done = static_cast<double>(finished_count_);
  for (const auto& [index, job] : open_) {
    done += static_cast<double>(job.head.samples) / static_cast<double>(job.plan.samples);
  }
  return done;
}

}  // namespace machosim
