// A user's text file as UTF-8, whatever it was saved in.
#pragma once

#include <string>
#include <string_view>

namespace machosim {

/// UTF-8 with \n line ends, from UTF-8, UTF-16, UTF-32 or Windows' Latin-1 with any line ends.
/// `name` and `advice` are for the error that a binary file gets.
std::string decode_text(std::string_view name, std::string bytes, std::string_view advice);

}  // namespace machosim
