#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace machosim {

inline constexpr std::size_t kMiB = std::size_t{1} << 20U;

/// A whole file. One that is missing or larger than `limit` bytes is an InputError.
std::string read_file(const std::filesystem::path& path, std::size_t limit);

/// The text of the error number that the last system call left.
std::string system_error_text();

/// Closes a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

/// An output that appears whole or not at all. It is drafted under a hidden name in the same
/// folder.
class OutputFile {
 public:
  /// Checks at once that the file can be made, so that no work is spent on one that cannot.
  OutputFile(std::filesystem::path path, bool overwrite,
             const std::vector<std::string>& extensions);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// In lower case, with its dot.
  [[nodiscard]] const std::string& extension() const { return extension_; }
  /// For a library that makes the file itself. It does not exist yet.
  [[nodiscard]] const std::filesystem::path& draft() const { return draft_; }

  void require_space(double bytes) const;
  void append(std::string_view bytes);
  /// Flushes the draft to the disk and gives it its name.
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_, destination_, draft_;
  std::string extension_;
  bool overwrite_;
};

}  // namespace machosim
