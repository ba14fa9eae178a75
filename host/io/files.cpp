#include "host/io/files.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <random>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {

namespace fs = std::filesystem;

std::string system_error_text() { return std::generic_category().message(errno); }

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

std::string read_file(const fs::path& path, std::size_t limit) {
  const auto refuse_above_limit = [&](std::size_t size) {
    if (size <= limit) return;
    throw InputError("{} is too large: the limit is {} MiB.", path.string(), limit / kMiB);
  };
  std::error_code unknown;
  const auto size = fs::file_size(path, unknown);  // a pipe has none
  if (!unknown) refuse_above_limit(size);

  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::string bytes;
  std::array<char, 1U << 16U> buffer{};
  while (true) {
    const ssize_t count = file.get() < 0 ? -1 : read(file.get(), buffer.data(), buffer.size());
    if (count < 0) throw InputError("cannot read {}: {}.", path.string(), system_error_text());
    if (count == 0) return bytes;
    bytes.append(buffer.data(), static_cast<std::size_t>(count));
    refuse_above_limit(bytes.size());
  }
}

OutputFile::OutputFile(fs::path path, bool overwrite, const std::vector<std::string>& extensions)
    : path_(std::move(path)),
      extension_(lower_case(path_.extension().string())),
      overwrite_(overwrite) {
  if (std::find(extensions.begin(), extensions.end(), extension_) == extensions.end()) {
    throw InputError("--output {} has no known format. End it in {}.", path_.string(),
                     join(extensions, " or "));
  }
  std::error_code error;
  destination_ = fs::weakly_canonical(fs::absolute(path_), error);  // a link keeps pointing at it
  if (error)
    throw InputError("--output {} cannot be written: {}.", path_.string(), error.message());
  if (fs::exists(destination_) && !fs::is_regular_file(destination_)) {
    throw InputError("--output {} is not a regular file.", path_.string());
  }
  if (fs::exists(destination_) && !overwrite_) {
    throw InputError("--output {} exists. Add --overwrite to replace it.", path_.string());
  }
  draft_ =
      destination_.parent_path() / fmt::format(".machosim-{:08x}.partial", std::random_device()());
  const Descriptor probe(open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (probe.get() < 0 && (errno == ENOSPC || errno == EDQUOT)) fail();
  if (probe.get() < 0) {
    throw InputError("--output {} cannot be written: {}.", path_.string(), system_error_text());
  }
  unlink(draft_.c_str());
}

OutputFile::~OutputFile() { unlink(draft_.c_str()); }

void OutputFile::fail() const {
  throw RunError("cannot write {}: {}.", path_.string(), system_error_text());
}

void OutputFile::require_space(double bytes) const {
  const auto available = static_cast<double>(fs::space(draft_.parent_path()).available);
  if (bytes <= available) return;
  throw RunError("{} would need about {:.3g} GB, but its disk has {:.3g} GB free.", path_.string(),
                 bytes / 1e9, available / 1e9);
}

void OutputFile::append(std::string_view bytes) {
  const Descriptor file(open(draft_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
  if (file.get() < 0) fail();
  while (!bytes.empty()) {
    const ssize_t written = write(file.get(), bytes.data(), bytes.size());
    if (written < 0) fail();
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void OutputFile::commit() {
  const Descriptor file(open(draft_.c_str(), O_WRONLY | O_CLOEXEC));
  if (file.get() < 0 || fsync(file.get()) != 0) fail();
  if (!overwrite_) {
    // Unlike a rename, a link refuses a file that appeared meanwhile. Some file systems have none.
    if (link(draft_.c_str(), destination_.c_str()) == 0) return;
    if (errno == EEXIST) fail();
  }
  if (rename(draft_.c_str(), destination_.c_str()) != 0) fail();
}

}  // namespace machosim
