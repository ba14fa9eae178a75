// The first table of a FITS file, which CFITSIO opens in memory: the base of every FITS reader.
#pragma once

#include <fitsio.h>

#include <algorithm>
#include <array>
#include <memory>
#include <string>

#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {

/// CFITSIO skips every call once `status_` is set, so one check serves a run of calls.
class FitsInMemory {
 public:
  FitsInMemory(std::string name, std::string& bytes)
      : name_(std::move(name)), memory_(bytes.data()), bytes_(bytes.size()) {
    fitsfile* opened = nullptr;
    fits_open_memfile(&opened, "table", READONLY, &memory_, &bytes_, 0, nullptr, &status_);
    fits_.reset(opened);
    check();
    for (int type = IMAGE_HDU; status_ == 0 && type == IMAGE_HDU;)
      fits_movrel_hdu(opened, 1, &type, &status_);
    LONGLONG end = 0;
    fits_get_num_rowsll(opened, &rows_, &status_);
    fits_get_hduaddrll(opened, nullptr, nullptr, &end, &status_);
    const auto size = static_cast<double>(bytes.size());
    const double row_bytes = std::max(parse_number(key("NAXIS1")).value_or(0), 1.0);
    if (static_cast<double>(end) > size || row_bytes * static_cast<double>(rows_) > size)
      status_ = END_OF_FILE;
    check();
    if (key("ZTABLE") == "T")
      throw InputError("{} is a compressed FITS table. Unpack it with funpack.", name_);
  }
  FitsInMemory(FitsInMemory&&) = delete;

  /// Empty if the header lacks it.
  [[nodiscard]] std::string key(const std::string& name) const {
    std::array<char, FLEN_VALUE> value{};
    int missing = status_;
    fits_read_key_str(fits_.get(), name.c_str(), value.data(), nullptr, &missing);
    return value.data();
  }

  int column_count() {
    int count = 0;
    fits_get_num_cols(fits_.get(), &count, &status_);
    check();
    return count;
  }

 protected:
  struct Close {
    void operator()(fitsfile* fits) const {
      int ignored = 0;
      fits_close_file(fits, &ignored);
    }
  };

  void check() const {
    if (status_ == 0) return;
    std::array<char, FLEN_STATUS> reason{};
    fits_get_errstatus(status_, reason.data());
    throw InputError("{} holds no whole FITS table: {}.", name_, reason.data());
  }

  std::string name_;
  void* memory_;  // CFITSIO keeps the addresses of these two
  std::size_t bytes_;
  std::unique_ptr<fitsfile, Close> fits_;
  LONGLONG rows_ = 0;
  int status_ = 0;
};

}  // namespace machosim
