#include "host/tables/formats/formats.h"

#include <zlib.h>

#include <array>

#include "host/io/encoding.h"
#include "host/io/files.h"
#include "host/support/errors.h"

namespace machosim {
namespace {

constexpr std::string_view kGzipMark = "\x1F\x8B";

std::string gunzip(const std::string& name, std::string& packed, std::size_t limit) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();  // 16: gzip's frame
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ended(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string bytes;
  std::array<char, 1U << 16U> buffer{};
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      throw InputError("{} is a gzip file that is damaged or cut short.", name);
    bytes.append(buffer.data(), buffer.size() - stream.avail_out);
    require_size(name + ", once unpacked,", bytes.size(), limit);
    if (status != Z_STREAM_END) continue;
    // Files that were packed apart and then joined are one file. Zeros may pad the end.
    if (packed.find_first_not_of('\0', packed.size() - stream.avail_in) == std::string::npos)
      return bytes;
    inflateReset(&stream);
  }
}

RawTable read_unpacked(const std::string& name, std::string& bytes, const NameTests& names) {
  if (bytes.starts_with("SIMPLE  =")) return read_fits(name, bytes);
  if (is_sqlite(bytes)) return read_sqlite(name, bytes);
  refuse_foreign_binary(name, bytes);
  bytes = decode_text(name, std::move(bytes), "Save it as CSV or FITS");
  if (auto table = read_votable(name, bytes)) return std::move(*table);
  std::vector<TextLine> lines = lines_of(bytes);
  for (const auto read : {read_ecsv, read_mrt, read_ipac}) {
    if (auto table = read(name, lines)) return std::move(*table);
  }
  refuse_foreign_text(name, lines);
  return read_plain_text(name, std::move(lines), names);
}

}  // namespace

void unpack_gzip(const std::string& name, std::string& bytes, std::size_t limit) {
  if (bytes.starts_with(kGzipMark)) bytes = gunzip(name, bytes, limit);
  if (bytes.starts_with(kGzipMark)) throw InputError("{} is gzipped twice. Unpack it once.", name);
}

RawTable read_raw_table(const std::string& name, std::string& bytes, std::size_t limit,
                        const NameTests& names) {
  unpack_gzip(name, bytes, limit);
  RawTable table = read_unpacked(name, bytes, names);
  if (table.columns.size() > kMostColumns)
    throw InputError("{} has more than the limit of {} columns.", name, kMostColumns);
  return table;
}

}  // namespace machosim
