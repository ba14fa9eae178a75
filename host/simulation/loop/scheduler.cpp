#include "host/simulation/loop/scheduler.h"

#include <algorithm>
#include <utility>

namespace machosim {

/// A job's first task is one worker's alone, so that the others need not wait for its set-up.
std::optional<Task> Scheduler::OpenJob::cut(std::uint64_t budget, bool is_first) {
  if (with_one_worker) return std::nullopt;
  const std::uint64_t samples = std::max<std::uint64_t>(budget / cost, 256);
  const std::uint64_t goal = std::max(plan.next_goal(head), head.samples);
  if (is_first || (handed_out == head.samples && goal - head.samples <= samples)) {
    with_one_worker = true;
    return Task{key, {head.samples, samples}, head};
  }
  // No piece passes the goal, since a precision is tested there on exactly that many samples.
  if (handed_out == goal) return std::nullopt;
  const kernel::Range range{handed_out, std::min(samples, goal - handed_out)};
  handed_out += range.count;
  return Task{key, range};
}

std::uint64_t Scheduler::fair_share(Budget budget) const {
  if (!is_exhausted_ || workers_ == 1) return budget.most;
  double left = 0;
  const auto add = [&](const JobList::Entry& job, std::uint64_t begun) {
    left += static_cast<double>(std::max(job.plan.next_goal(job.head), begun) - begun) *
            static_cast<double>(job.cost);
  };
  for (const JobList::Entry& job : waiting_) add(job, job.head.samples);
  for (const auto& [index, job] : open_) add(job, job.handed_out);
  const double share =
      std::min(left / static_cast<double>(2 * workers_), static_cast<double>(budget.most));
  return std::max(static_cast<std::uint64_t>(share), budget.least);
}

std::optional<Task> Scheduler::next(Budget budget, const Monitor& monitor) {
  while (!is_exhausted_ && waiting_.size() <= 2 * workers_) {
    std::optional<JobList::Entry> job = list_.next(monitor);
    is_exhausted_ = !job;
    if (job) waiting_.push_back(std::move(*job));
  }
  const std::uint64_t share = fair_share(budget);
  for (auto& [index, job] : open_) {
    if (auto task = job.cut(share, false)) return task;
  }
  if (waiting_.empty()) return std::nullopt;
  OpenJob job{std::move(waiting_.front())};
  waiting_.pop_front();
  const std::uint64_t index = job.key.index;
  job.handed_out = job.head.samples;
  return open_.emplace(index, std::move(job)).first->second.cut(share, true);
}

void Scheduler::accept(Outcome outcome) {
  const auto found = open_.find(outcome.record.job);
  if (found == open_.end()) return;  // another piece of it has failed
  if (outcome.record.is_done) {
    ++finished_;
    open_.erase(found);
    return list_.take(std::move(outcome.record));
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
  std::vector<Record> records;
  for (auto& [index, job] : open_) {
    if (std::exchange(job.unsaved, false)) records.push_back({index, job.head});
  }
  list_.save(records);
}

double Scheduler::jobs_done() const {
  auto done = static_cast<double>(finished_);
  for (const auto& [index, job] : open_) {
    if (job.head.samples == 0) continue;
    done += static_cast<double>(job.head.samples) /
            std::max(static_cast<double>(job.plan.next_goal(job.head)),
                     std::min(job.plan.expected_samples(job.head), 1e18));
  }
  return done;
}

}  // namespace machosim
