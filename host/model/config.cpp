#include "host/model/config.h"

#include <algorithm>
#include <set>

#include "host/io/encoding.h"
#include "host/model/toml_limits.h"
#include "host/model/toml_options.h"
#include "host/support/text.h"

namespace machosim {

std::string decode_toml(const std::string& name, std::string bytes) {
  if (bytes.starts_with("SQLite format 3")) {
    throw InputError(
        "{0} is a database, such as a campaign's store, and not TOML. To go on with a store, give "
        "`campaign run` its spec and --store {0}. `machosim campaign show {0}` prints that spec.",
        name);
  }
  return decode_text(name, std::move(bytes), "It should be TOML");
}

toml::table parse_toml(const std::string& name, std::string bytes) {
  const std::string text = decode_toml(name, std::move(bytes));
  check_toml_limits(name, text);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InputError("{}, line {}: {}.", name, error.source().begin.line, error.description());
  }
}

std::vector<TomlEntry> entries_of(const std::string& name, const toml::table& table) {
  std::vector<TomlEntry> entries;
  std::set<std::string> keys;
  for (const auto& [key, value] : table) {
    const TomlEntry entry{replace_all(std::string(key.str()), "_", "-"), &value,
                          value.source().begin.line};
    if (!keys.insert(entry.key).second) {
      throw InputError("{}, line {}: '{}' is given twice.", name, entry.line, excerpt(entry.key));
    }
    entries.push_back(entry);
  }
  std::sort(entries.begin(), entries.end(), [](const TomlEntry& a, const TomlEntry& b) {
    return a.value->source().begin < b.value->source().begin;
  });
  return entries;
}

std::string option_text(const std::string& name, const std::string& key, const toml::node& value) {
  if (const auto* const text = value.as_string()) {
    if (text->get().size() <= kLongestOption) return text->get();
    throw InputError("{}, line {}: '{}' is too long. The limit is {} bytes.", name,
                     value.source().begin.line, excerpt(key), kLongestOption);
  }
  if (const auto* const integer = value.as_integer()) return std::to_string(integer->get());
  if (const auto* const real = value.as_floating_point()) return show(real->get());
  if (const auto* const flag = value.as_boolean()) return flag->get() ? "true" : "false";
  throw InputError("{}, line {}: '{}' has the wrong type. Use a number or a string.", name,
                   value.source().begin.line, excerpt(key));
}

void apply_config(Options& options, Use use, const Monitor& monitor) {
  const auto file = options.text("config");
  if (!file) return;
  options.erase("config");
  const toml::table table = parse_toml(*file, options.files().read(*file, kMiB));
  if (table.empty()) monitor.warn(fmt::format("--config {} sets nothing.", *file));
  const auto files = std::make_shared<InputFiles>(std::filesystem::path(*file).parent_path());
  for (const TomlEntry& entry : entries_of(*file, table)) {
    const OptionSpec* const option = find_option(entry.key);
    if (option == nullptr && entry.key != "json") {
      throw InputError("{}, line {}: '{}' is no option.{}", *file, entry.line, excerpt(entry.key),
                       suggestion(entry.key, option_names(use)));
    }
    if (option != nullptr && (option->uses & use) == 0) {
      monitor.warn(fmt::format("{}, line {}: this command does not use '{}'.", *file, entry.line,
                               entry.key));
      continue;
    }
    std::vector<std::string> parts;
    if (const auto* const list = entry.value->as_array()) {
      for (const toml::node& item : *list) parts.push_back(option_text(*file, entry.key, item));
    } else {
      parts.push_back(option_text(*file, entry.key, *entry.value));
    }
    std::string text = join(parts, ",");
    if (entry.key == "efficiency" || entry.key == "fields" || entry.key == "ensemble") {
      text = files->locate(text);
    } else if (entry.key == "mass-function" && text.starts_with("file:")) {
      text = "file:" + files->locate(text.substr(5)).string();
    }
    if (!options.has(entry.key)) options.set(entry.key, text);
  }
}

}  // namespace machosim
