#include "host/campaign/packing.h"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace machosim {
namespace {

using kernel::WideSum;

void put(std::string& bytes, WideSum value) {
  for (; value >= 128; value >>= 7U) bytes += static_cast<char>(value % 128 + 128);
  bytes += static_cast<char>(value);
}

WideSum take(std::string_view& bytes) {
  WideSum value = 0;
  for (unsigned shift = 0; shift < 128 && !bytes.empty(); shift += 7) {
    const auto byte = static_cast<unsigned char>(bytes.front());
    bytes.remove_prefix(1);
    value |= WideSum{byte % 128U} << shift;
    if (byte < 128) return value;
  }
  throw DamagedError("a tally is cut short");
}

/// Walks a document without building it. Deep nesting would overflow the stack, and an object's
/// keys cost their number squared.
class ShapeCheck final : public nlohmann::json_sax<Json> {
 public:
  bool null() override { return true; }
  bool boolean(bool /*value*/) override { return true; }
  bool number_integer(std::int64_t /*value*/) override { return true; }
  bool number_unsigned(std::uint64_t /*value*/) override { return true; }
  bool number_float(double /*value*/, const std::string& /*text*/) override { return true; }
  bool string(std::string& /*value*/) override { return true; }
  bool binary(Json::binary_t& /*value*/) override { return false; }
  bool key(std::string& /*name*/) override { return ++keys_ <= kMostKeys; }
  bool start_object(std::size_t /*size*/) override { return ++depth_ <= kDeepest; }
  bool start_array(std::size_t /*size*/) override { return ++depth_ <= kDeepest; }
  bool end_object() override { return depth_-- > 0; }
  bool end_array() override { return depth_-- > 0; }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& /*error*/) override {
    return false;
  }

 private:
  static constexpr int kDeepest = 16;
  static constexpr int kMostKeys = 10000;
  int depth_ = 0, keys_ = 0;
};

/// The CBOR reader recurses for each string of unknown length that opens inside another, and tells
/// a ShapeCheck nothing of it. By chance, the largest histogram holds about 3,000 such bytes.
bool nests_strings(std::string_view bytes) {
  std::size_t openings = 0;
  return std::any_of(bytes.begin(), bytes.end(), [&](char byte) {
    openings += byte == '\x7F' || byte == '\x5F' ? 1 : 0;
    return openings > 10000;
  });
}

void require_shape(std::string_view bytes, Json::input_format_t format) {
  ShapeCheck check;
  if (!Json::sax_parse(bytes, &check, format)) throw DamagedError("a record cannot be read");
}

}  // namespace

std::string pack_tally(const kernel::Tally& tally) {
  std::string bytes;
  put(bytes, tally.samples);
  put(bytes, WideSum{tally.parts - 1} << 32U | tally.replicates);
  for (const WideSum sum : tally.sums) put(bytes, sum);
  return bytes;
}

kernel::Tally unpack_tally(std::string_view bytes) {
  kernel::Tally tally;
  tally.samples = static_cast<std::uint64_t>(take(bytes));
  const WideSum shape = take(bytes);
  tally.replicates = static_cast<std::uint32_t>(shape);
  tally.parts = static_cast<std::uint16_t>(shape >> 32U) + 1;
  while (!bytes.empty()) tally.sums.push_back(take(bytes));
  if (tally.replicates == 0 ||
      tally.sums.size() % (std::size_t{tally.replicates} * tally.parts) != 0 ||
      (!tally.sums.empty() && tally.row_size() < kernel::kTotals + 4))
    throw DamagedError("a tally is cut short");
  return tally;
}

std::string pack(const Json& json) {
  std::string bytes;
  Json::to_cbor(json, bytes);
  return bytes;
}

Json unpack(std::string_view bytes) {
  Json json = Json::from_cbor(bytes, true, false);
  if (json.is_discarded()) throw DamagedError("a record cannot be read");
  return json;
}

Json unpack_stored(std::string_view bytes) {
  if (nests_strings(bytes)) throw DamagedError("a record is nested too deeply");
  require_shape(bytes, Json::input_format_t::cbor);
  return unpack(bytes);
}

Json parse_stored_json(std::string_view text) {
  require_shape(text, Json::input_format_t::json);
  return Json::parse(text);
}

}  // namespace machosim
