#include "host/campaign/packing.h"

#include <nlohmann/json.hpp>

#include "host/support/errors.h"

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
  throw RunError("a stored tally is damaged.");
}

}  // namespace

std::string pack_tally(const kernel::Tally& tally) {
  std::string bytes;
  put(bytes, tally.samples);
  put(bytes, tally.replicates);
  for (const WideSum sum : tally.sums) put(bytes, sum);
  return bytes;
}

kernel::Tally unpack_tally(std::string_view bytes) {
  kernel::Tally tally;
  tally.samples = static_cast<std::uint64_t>(take(bytes));
  tally.replicates = static_cast<std::uint32_t>(take(bytes));
  while (!bytes.empty()) tally.sums.push_back(take(bytes));
  if (tally.replicates == 0 || tally.sums.size() % tally.replicates != 0)
    throw RunError("a stored tally is damaged.");
  return tally;
}

std::string pack(const Json& json) {
  std::string bytes;
  Json::to_cbor(json, bytes);
  return bytes;
}

Json unpack(std::string_view bytes) {
  Json json = Json::from_cbor(bytes, true, false);
  if (json.is_discarded()) throw RunError("a stored record is damaged.");
  return json;
}

}  // namespace machosim
