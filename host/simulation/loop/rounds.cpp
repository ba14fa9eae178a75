#include "host/simulation/loop/rounds.h"

#include <algorithm>

#include "host/simulation/loop/bytes.h"
#include "host/support/digest.h"

namespace machosim {

namespace {

/// A stored job's findings start with its recipe's digest, so that none is taken for another.
class RoundList final : public JobList {
 public:
  RoundList(std::vector<Entry> jobs, std::uint64_t first, JobStore* store,
            const std::function<void(std::size_t, const Record&)>& take)
      : jobs_(std::move(jobs)), first_(first), store_(store), take_(take) {}

  [[nodiscard]] std::uint64_t size() const override { return jobs_.size(); }

  std::optional<Entry> next(const Monitor& /*monitor*/) override {
    for (; next_ < jobs_.size(); ++next_) {
      std::optional<Record> stored =
          store_ != nullptr ? store_->find(first_ + next_) : std::nullopt;
      if (stored && stored->is_done) {
        const std::string mark = mark_of(next_);
        if (!stored->findings.starts_with(mark))
          throw InputError(
              "the store's job {} is not the one that these options give. Use another store.",
              stored->job);
        stored->findings.erase(0, mark.size());
        take_(next_, *stored);
        continue;
      }
      Entry entry = jobs_[next_];
      entry.key.index = first_ + next_++;
      if (stored) entry.head = std::move(stored->tally);
      return entry;
    }
    return std::nullopt;
  }

  void take(Record record) override {
    take_(record.job - first_, record);
    if (store_ == nullptr) return;
    record.findings.insert(0, mark_of(record.job - first_));
    finished_.push_back(std::move(record));
  }

  void save(std::span<Record> open) override {
    if (store_ == nullptr) return;
    std::ranges::move(open, std::back_inserter(finished_));
    store_->save(finished_, first_ + jobs_.size());
    finished_.clear();
  }

 private:
  [[nodiscard]] std::string mark_of(std::size_t place) const {
    return ByteWriter::of(digest_of(jobs_[place].key.recipe));
  }

  std::vector<Entry> jobs_;
  std::uint64_t first_;
  std::size_t next_ = 0;
  JobStore* store_;
  const std::function<void(std::size_t, const Record&)>& take_;
  std::vector<Record> finished_;
};

}  // namespace

void Rounds::run(std::vector<JobList::Entry> jobs, const Monitor& monitor,
                 const std::function<void(std::size_t, const Record&)>& take) {
  RoundList list(std::move(jobs), listed_, keeping_.store, take);
  listed_ += list.size();
  run_list(list, maker_, backends_, monitor, keeping_.others);
}

}  // namespace machosim
