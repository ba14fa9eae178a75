#include <endian.h>
#include <fitsio.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <nlohmann/json.hpp>
#include <utility>

#include "host/io/fits.h"
#include "host/io/write_behind.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr std::size_t kResultsInHeader = 99;

std::size_t bytes_of(const Column& column) {
  if (column.type == ColumnType::kText) return std::max<std::size_t>(column.width, 1);
  return column.type == ColumnType::kFlag ? 1 : 8;
}

std::string form_of(const Column& column) {
  constexpr std::array kCodes{"D", "K", "L", "A"};
  return (column.type == ColumnType::kText ? std::to_string(bytes_of(column)) : "") +
         kCodes.at(static_cast<std::size_t>(column.type));
}

template <class Number>
void put_big_endian(Number value, char* to) {
  const std::uint64_t bytes = htobe64(std::bit_cast<std::uint64_t>(value));
  std::memcpy(to, &bytes, sizeof bytes);
}

/// Packs one row's cells, from left to right.
class RowPacker {
 public:
  RowPacker(char* to, const Column* columns) : to_(to), column_(columns) {}

  void operator()(std::int64_t value) { put_big_endian(value, take(sizeof value)); }
  void operator()(double value) { put_big_endian(value, take(sizeof value)); }
  void operator()(bool value) { *take(1) = value ? 'T' : 'F'; }

  void operator()(Reals values) {
    char* const to = take(values.size_bytes(), values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      put_big_endian(values[i], to + i * sizeof(double));
  }

  void operator()(std::string_view value) {
    const std::size_t width = bytes_of(*column_);
    char* const to = take(width);
    std::memset(to, 0, width);
    if (is_printable_ascii(value)) {
      value.copy(to, width);
    } else {
      ascii_text(value).copy(to, width);
    }
  }

 private:
  /// The place of the next columns.
  char* take(std::size_t bytes, std::size_t columns = 1) {
    column_ += columns;
    return std::exchange(to_, to_ + bytes);
  }

  char* to_;
  const Column* column_;
};

// CFITSIO skips every call once `status_` is set, so one check serves a run of calls.
class FitsWriter final : public TableWriter {
 public:
  FitsWriter(OutputFile& file, std::vector<Column> columns, const Json& metadata)
      : file_(file),
        write_behind_(file),
        columns_(std::move(columns)),
        metadata_(ascii_json(metadata)) {
    fitsfile* opened = nullptr;
    fits_create_diskfile(&opened, file.draft().c_str(), &status_);
    fits_.reset(opened);
    check();
    fits_create_tbl(opened, BINARY_TBL, 0, 0, nullptr, nullptr, nullptr, "DATA", &status_);
    fits_write_key_longwarn(opened, &status_);
    for (std::size_t i = 0; i < columns_.size(); ++i)
      add_column(static_cast<int>(i) + 1, columns_[i]);
    add_cards(metadata, "");
    add_cards(metadata.value("inputs", Json::object()), "");
    const Json results = metadata.value("results", Json::array());
    for (std::size_t i = 0; i < std::min(results.size(), kResultsInHeader); ++i) {
      add_cards(results[i], "_" + std::to_string(i + 1));
    }
    check();
    buffer_.resize((kWriteBuffer / row_size_ + 1) * row_size_);
  }

  void write(std::span<const Cell> row) override {
    RowPacker packer(&buffer_[used_], columns_.data());
    for (const Cell& cell : row) std::visit(packer, cell);
    used_ += row_size_;
    if (used_ == buffer_.size()) flush();
  }

  void commit() override {
    flush();
    auto length = static_cast<long>(metadata_.size());
    fits_create_img(fits_.get(), BYTE_IMG, 1, &length, &status_);
    fits_write_key_str(fits_.get(), "EXTNAME", "METADATA", "the bytes of a JSON document",
                       &status_);
    fits_write_img(fits_.get(), TBYTE, 1, length, metadata_.data(), &status_);
    fits_close_file(fits_.release(), &status_);
    check();
    write_behind_.finish();
    file_.commit();
  }

 private:
  struct Discard {
    void operator()(fitsfile* fits) const {
      int ignored = 0;
      fits_delete_file(fits, &ignored);
    }
  };

  static std::string ascii_json(const Json& json) {
    return json.dump(-1, ' ', true, Json::error_handler_t::replace);
  }

  void check() const {
    if (status_ == 0) return;
    const std::string cause = system_error_text();
    std::array<char, FLEN_STATUS> text{};
    fits_get_errstatus(status_, text.data());
    throw RunError("cannot write {}: {} ({}).", file_.path().string(), cause, text.data());
  }

  void add_column(int number, Column column) {
    fits_insert_col(fits_.get(), number, column.name.data(), form_of(column).data(), &status_);
    if (!column.unit.empty()) add_card(fmt::format("TUNIT{}", number), column.unit);
    add_card(fmt::format("TCOMM{}", number), column.description);
    row_size_ += bytes_of(column);
  }

  void add_card(const std::string& key, const Json& value) {
    if (value.is_string()) {
      const std::string text = ascii_text(value.get<std::string>());
      // CFITSIO cannot continue a HIERARCH card. What does not fit is in the JSON all the same.
      if (key.size() > 8 && key.size() + replace_all(text, "'", "''").size() > 64) return;
      fits_write_key_longstr(fits_.get(), key.c_str(), text.c_str(), nullptr, &status_);
    } else if (value.is_number() || value.is_boolean()) {
      // As text, so that a seed keeps all 64 bits and a real all its digits.
      std::string text = value.is_boolean() ? (value.get<bool>() ? "T" : "F") : to_text(value);
      std::array<char, FLEN_CARD> card{};
      text = fmt::format("{:>20}", replace_all(text, "e", "E"));
      fits_make_key(key.c_str(), text.data(), nullptr, card.data(), &status_);
      fits_write_record(fits_.get(), card.data(), &status_);
    }
  }

  void add_cards(const Json& object, const std::string& suffix) {
    for (const auto& item : object.items()) {
      std::string key = item.key() + suffix;
      for (char& letter : key) letter = static_cast<char>(std::toupper(letter));
      add_card(key, item.value());
    }
  }

  void flush() {
    if (used_ == 0) return;
    fits_write_tblbytes(fits_.get(), rows_ + 1, 1, static_cast<LONGLONG>(used_),
                        reinterpret_cast<unsigned char*>(buffer_.data()), &status_);
    check();
    rows_ += static_cast<LONGLONG>(used_ / row_size_);
    write_behind_.note_written(used_);
    used_ = 0;
  }

  OutputFile& file_;
  WriteBehind write_behind_;
  std::vector<Column> columns_;
  std::string metadata_;
  std::unique_ptr<fitsfile, Discard> fits_;
  int status_ = 0;
  std::vector<char> buffer_;
  std::size_t row_size_ = 0, used_ = 0;
  LONGLONG rows_ = 0;
};

}  // namespace

std::unique_ptr<TableWriter> make_fits_writer(OutputFile& file, std::vector<Column> columns,
                                              const Json& metadata) {
  return std::make_unique<FitsWriter>(file, std::move(columns), metadata);
}

}  // namespace machosim
