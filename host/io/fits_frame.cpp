#include "host/io/fits_frame.h"

#include <fitsio.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <nlohmann/json.hpp>
#include <utility>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr std::size_t kResultsInHeader = 99;

std::string form_of(const Column& column) {
  constexpr std::array kCodes{"D", "K", "L", "A"};
  return (column.type == ColumnType::kText ? std::to_string(fits_bytes(column)) : "") +
         kCodes.at(static_cast<std::size_t>(column.type));
}

// CFITSIO skips every call once `status_` is set, so one check serves a run of calls.
class FrameBuilder {
 public:
  FrameBuilder() {
    fits_create_memfile(&fits_, &memory_, &size_, kFitsBlock, std::realloc, &status_);
    check();
    fits_create_tbl(fits_, BINARY_TBL, 0, 0, nullptr, nullptr, nullptr, "DATA", &status_);
    fits_write_key_longwarn(fits_, &status_);
  }
  FrameBuilder(const FrameBuilder&) = delete;
  FrameBuilder& operator=(const FrameBuilder&) = delete;
  ~FrameBuilder() {
    if (fits_ != nullptr) fits_close_file(fits_, &status_);
    std::free(memory_);
  }

  void add_column(int number, Column column) {
    fits_insert_col(fits_, number, column.name.data(), form_of(column).data(), &status_);
    if (!column.unit.empty()) add_card(fmt::format("TUNIT{}", number), column.unit);
    add_card(fmt::format("TCOMM{}", number), column.description);
  }

  void add_cards(const Json& object, const std::string& suffix) {
    for (const auto& item : object.items()) {
      std::string key = item.key() + suffix;
      for (char& letter : key) letter = static_cast<char>(std::toupper(letter));
      add_card(key, item.value());
    }
  }

  FitsFrame finish(std::string json) {
    auto length = static_cast<long>(json.size());
    fits_create_img(fits_, BYTE_IMG, 1, &length, &status_);
    fits_write_key_str(fits_, "EXTNAME", "METADATA", "the bytes of a JSON document", &status_);
    fits_write_img(fits_, TBYTE, 1, length, json.data(), &status_);
    LONGLONG start = 0;
    LONGLONG end = 0;
    fits_get_hduaddrll(fits_, &start, nullptr, &end, &status_);
    fits_close_file(std::exchange(fits_, nullptr), &status_);
    check();
    const char* const bytes = static_cast<const char*>(memory_);
    FitsFrame frame{{bytes, bytes + start}, {bytes + start, bytes + end}};
    constexpr std::string_view kRowCount = "NAXIS2  = ";
    frame.row_count_offset = frame.head.find(kRowCount) + kRowCount.size();
    return frame;
  }

 private:
  void check() const {
    if (status_ == 0) return;
    std::array<char, FLEN_STATUS> text{};
    fits_get_errstatus(status_, text.data());
    throw RunError("cannot make a FITS header: {}.", text.data());
  }

  void add_card(const std::string& key, const Json& value) {
    if (value.is_string()) {
      const std::string text = ascii_text(value.get<std::string>());
      // CFITSIO cannot continue a HIERARCH card. What does not fit is in the JSON all the same.
      if (key.size() > 8 && key.size() + replace_all(text, "'", "''").size() > 64) return;
      fits_write_key_longstr(fits_, key.c_str(), text.c_str(), nullptr, &status_);
    } else if (value.is_number() || value.is_boolean()) {
      // As text, so that a seed keeps all 64 bits and a real all its digits.
      std::string text = value.is_boolean() ? (value.get<bool>() ? "T" : "F") : to_text(value);
      std::array<char, FLEN_CARD> card{};
      text = fmt::format("{:>20}", replace_all(text, "e", "E"));
      fits_make_key(key.c_str(), text.data(), nullptr, card.data(), &status_);
      fits_write_record(fits_, card.data(), &status_);
    }
  }

  void* memory_ = nullptr;
  std::size_t size_ = 0;
  fitsfile* fits_ = nullptr;
  int status_ = 0;
};

}  // namespace

std::size_t fits_bytes(const Column& column) {
  if (column.type == ColumnType::kText) return std::max<std::size_t>(column.width, 1);
  return column.type == ColumnType::kFlag ? 1 : 8;
}

FitsFrame make_fits_frame(const std::vector<Column>& columns, const Json& metadata) {
  FrameBuilder builder;
  for (std::size_t i = 0; i < columns.size(); ++i)
    builder.add_column(static_cast<int>(i) + 1, columns[i]);
  builder.add_cards(metadata, "");
  builder.add_cards(metadata.value("inputs", Json::object()), "");
  const Json results = metadata.value("results", Json::array());
  for (std::size_t i = 0; i < std::min(results.size(), kResultsInHeader); ++i)
    builder.add_cards(results[i], "_" + std::to_string(i + 1));
  return builder.finish(metadata.dump(-1, ' ', true, Json::error_handler_t::replace));
}

}  // namespace machosim
