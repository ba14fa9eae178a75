// Keeps the results of costly work under keys, and forgets those that have long been unused.
#pragma once

#include <any>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <string>

namespace machosim {

class Memo {
 public:
  explicit Memo(std::size_t capacity = 8192) : capacity_(capacity) {}

  /// Threads that want one key at once wait for the first. If `make` throws, nothing is kept.
  template <class Make>
  auto get(const std::string& key, Make make) {
    const std::shared_ptr<Slot> slot = slot_of(key);
    const std::lock_guard lock(slot->mutex);
    if (!slot->value.has_value()) slot->value = make();
    return std::any_cast<decltype(make())>(slot->value);
  }

  void forget(const std::string& key);

 private:
  struct Slot {
    std::mutex mutex;
    std::any value;
  };
  using Entries = std::list<std::pair<std::string, std::shared_ptr<Slot>>>;

  std::shared_ptr<Slot> slot_of(const std::string& key);

  std::size_t capacity_;
  std::mutex mutex_;
  Entries entries_;  ///< the most recently used first
  std::map<std::string_view, Entries::iterator> places_;
};

}  // namespace machosim
