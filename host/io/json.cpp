#include "host/io/json.h"

#include <nlohmann/json.hpp>

namespace machosim {

std::string to_text(const Json& json, int indent) {
  // A path need not be UTF-8, and that must not cost the user a result.
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json start_document(const std::string& format) {
  return {{"format", "machosim." + format}, {"format_version", 1}, {"version", MACHOSIM_VERSION}};
}

}  // namespace machosim
