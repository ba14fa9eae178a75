#include "host/tables/input_files.h"

#include <fmt/core.h>

#include "host/support/digest.h"

namespace machosim {

std::filesystem::path InputFiles::locate(const std::string& name) const {
  std::error_code ignored;
  return std::filesystem::exists(folder_ / name, ignored) ? folder_ / name
                                                          : std::filesystem::path(name);
}

void InputFiles::provide(const std::string& name, std::string bytes) {
  const std::lock_guard lock(mutex_);
  contents_[name] = std::move(bytes);
  provided_.insert(name);
}

std::map<std::string, std::string> InputFiles::provided() const {
  const std::lock_guard lock(mutex_);
  std::map<std::string, std::string> texts;
  for (const std::string& name : provided_) texts.emplace(name, contents_.at(name));
  return texts;
}

std::string InputFiles::read(const std::string& name, std::size_t limit) {
  const std::lock_guard lock(mutex_);
  if (!contents_.contains(name)) contents_.emplace(name, read_file(locate(name), limit));
  require_size(name, contents_.at(name).size(), limit);
  return contents_.at(name);
}

std::map<std::string, std::string> InputFiles::contents() const {
  const std::lock_guard lock(mutex_);
  return contents_;
}

std::map<std::string, std::string> InputFiles::digests() const {
  const std::lock_guard lock(mutex_);
  std::map<std::string, std::string> all;
  for (const auto& [name, bytes] : contents_)
    all[name] = fmt::format("{} {:016x}", bytes.size(), digest_of(bytes));
  return all;
}

std::string InputFiles::peek(const std::string& name, std::size_t limit) const {
  const std::lock_guard lock(mutex_);
  return contents_.contains(name) ? contents_.at(name) : first_bytes(locate(name), limit);
}

void InputFiles::record(Reading reading) {
  const std::lock_guard lock(mutex_);
  readings_.insert(std::move(reading));
}

std::vector<Reading> InputFiles::readings() const {
  const std::lock_guard lock(mutex_);
  return {readings_.begin(), readings_.end()};
}

}  // namespace machosim
