#include "host/support/memo.h"

namespace machosim {

std::shared_ptr<Memo::Slot> Memo::slot_of(const std::string& key) {
  const std::lock_guard lock(mutex_);
  if (const auto known = places_.find(key); known != places_.end()) {
    entries_.splice(entries_.begin(), entries_, known->second);
    return entries_.front().second;
  }
  if (entries_.size() == capacity_) {
    places_.erase(entries_.back().first);
    entries_.pop_back();
  }
  entries_.emplace_front(key, std::make_shared<Slot>());
  places_.emplace(entries_.front().first, entries_.begin());
  return entries_.front().second;
}

void Memo::forget(const std::string& key) {
  Entries dropped;  // and destroyed after the lock is let go
  const std::lock_guard lock(mutex_);
  if (const auto place = places_.extract(key))
    dropped.splice(dropped.end(), entries_, place.mapped());
}

}  // namespace machosim
