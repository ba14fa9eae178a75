// Values as bytes, for the store and for messages between ranks.
#pragma once

#include <string>
#include <string_view>

#include "host/io/json.h"
#include "kernels/tally.h"

namespace machosim {

/// Unsigned LEB128 numbers: the samples, the replicates, and then every sum.
std::string pack_tally(const kernel::Tally& tally);
kernel::Tally unpack_tally(std::string_view bytes);

/// CBOR, which keeps every bit of a double and, unlike JSON, any bytes in a string.
std::string pack(const Json& json);
Json unpack(std::string_view bytes);

}  // namespace machosim
