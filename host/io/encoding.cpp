#include "host/io/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <optional>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// By the byte-order mark, or else by the zero bytes that ASCII has in UTF-16.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

std::optional<std::string> decode(std::string bytes) {
  if (const char* const encoding = wide_encoding(bytes)) return to_utf8(bytes, encoding);
  if (std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c < 128; }))
    return bytes;
  for (const char* const encoding : {"UTF-8", "CP1252", "ISO-8859-1"}) {
    if (auto text = to_utf8(bytes, encoding)) return text;
  }
  return std::nullopt;
}

}  // namespace

std::string decode_text(std::string_view name, std::string bytes, std::string_view advice) {
  std::optional<std::string> text = decode(std::move(bytes));
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError("{} is not a text file. {}.", name, advice);
  }
  if (text->ends_with('\x1A')) text->pop_back();  // DOS's end of file
  for (const auto& [from, to] : {std::pair{"\uFEFF", ""},
                                 {"\r\r\n", "\n"},
                                 {"\r\n", "\n"},
                                 {"\r", "\n"},
                                 {"\u00A0", " "},
                                 {"\u2212", "-"}}) {
    *text = replace_all(std::move(*text), from, to);
  }
  return std::move(*text);
}

}  // namespace machosim
