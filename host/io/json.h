// The JSON documents that the commands return, and their text.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace machosim {

/// Keys stay in the order in which they were written.
using Json = nlohmann::ordered_json;

/// Numbers round-trip exactly. A negative indent gives one line.
std::string to_text(const Json& json, int indent = -1);

/// The keys that open every document: "format", "format_version" and "version".
Json start_document(const std::string& format);

}  // namespace machosim
