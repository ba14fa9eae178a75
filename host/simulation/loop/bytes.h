// A job's recipe or findings as bytes: plain values with no padding, and lists of them, in turn.
#pragma once

#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "host/support/errors.h"

namespace machosim {

class ByteWriter {
 public:
  template <class... Values>
  static std::string of(const Values&... values) {
    ByteWriter writer;
    (writer.put(values), ...);
    return std::move(writer.bytes_);
  }

 private:
  template <class Value>
  void put(const Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else {
      put(std::uint64_t{value.size()});
      for (const auto& item : value) put(item);
    }
  }

  std::string bytes_;
};

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  template <class Value>
  Value next() {
    Value value{};
    if constexpr (std::is_trivially_copyable_v<Value>) {
      if (bytes_.size() < sizeof value)
        throw InputError("the store is damaged: a record is cut short.");
      std::memcpy(static_cast<void*>(&value), bytes_.data(), sizeof value);
      bytes_.remove_prefix(sizeof value);
    } else {
      for (auto left = next<std::uint64_t>(); left > 0; --left)
        value.push_back(next<typename Value::value_type>());
    }
    return value;
  }

 private:
  std::string_view bytes_;
};

}  // namespace machosim
