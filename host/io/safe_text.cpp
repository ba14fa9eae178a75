#include "host/io/safe_text.h"

#include <fmt/core.h>

#include "host/support/text.h"

namespace machosim {

std::string inert_text(std::string_view text) {
  const bool formula = trim(text).find_first_of("=+-@") == 0;
  return (formula ? "'" : "") + std::string(text);
}

std::string ascii_text(std::string_view text) {
  std::string ascii;
  for (const char letter : text) {
    if (letter >= ' ' && letter <= '~') {
      ascii += letter;
    } else {
      ascii += fmt::format("%{:02X}", static_cast<unsigned char>(letter));
    }
  }
  return ascii;
}

}  // namespace machosim
