// Small tools for text: splitting, numbers in any locale, and words for messages.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace machosim {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::string replace_all(std::string text, std::string_view from, std::string_view to);
/// 1 for an opening bracket of any kind, -1 for a closing one, and otherwise 0.
inline int bracket_step(char c) {
  return c == '(' || c == '[' || c == '{' ? 1 : c == ')' || c == ']' || c == '}' ? -1 : 0;
}

/// With a hyphen for each Unicode minus and en dash.
std::string with_plain_minus(std::string_view text);

/// The trimmed parts between the separators, empty ones included.
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// A finite number, in any locale.
std::optional<double> parse_number(std::string_view text);

/// A whole number, which may be spelt like 1e9.
std::optional<std::uint64_t> parse_count(std::string_view text);

/// The shortest text that reads back as `value`, with 1e15 for 1e+15.
std::string show(double value);

/// A span of time in the unit that suits it.
std::string show_seconds(double seconds);

/// A user's text, cut short and free of control characters, for a message.
std::string excerpt(std::string_view text);

/// " Did you mean X?" if one of `choices` is a near miss, and otherwise nothing.
std::string suggestion(std::string_view word, const std::vector<std::string>& choices);

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);

}  // namespace machosim
