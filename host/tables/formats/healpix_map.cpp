#include "host/tables/formats/healpix_map.h"

#include <bit>
#include <cmath>

#include "host/support/errors.h"
#include "host/support/text.h"
#include "host/tables/formats/fits_in_memory.h"

namespace machosim {

namespace {

class MapFile : public FitsInMemory {
 public:
  using FitsInMemory::FitsInMemory;

  /// A row may hold many.
  template <class Number>
  std::vector<Number> read(int column, int type) {
    LONGLONG each = 0;
    fits_get_coltypell(fits_.get(), column, nullptr, &each, nullptr, &status_);
    if (static_cast<double>(each) * static_cast<double>(rows_) > static_cast<double>(bytes_))
      status_ = END_OF_FILE;
    check();
    std::vector<Number> values(each * rows_);
    fits_read_col(fits_.get(), type, column, 1, 1, each * rows_, nullptr, values.data(), nullptr,
                  &status_);
    check();
    return values;
  }
};

}  // namespace

HealpixMap read_healpix_map(const std::string& name, std::string bytes) {
  if (!bytes.starts_with("SIMPLE  ="))
    throw InputError("{} is not a FITS file. Write the map with healpy.write_map.", name);
  MapFile file(name, bytes);
  const std::string ordering = lower_case(file.key("ORDERING"));
  const std::uint64_t nside = parse_count(file.key("NSIDE")).value_or(0);
  const bool is_nested = ordering.starts_with("nest");
  if (nside == 0 || (ordering != "ring" && !is_nested))
    throw InputError(
        "{} is no HEALPix map: its table needs the cards NSIDE, and ORDERING with RING or NESTED.",
        name);
  if (nside > kFinestMap || (is_nested && !std::has_single_bit(nside)))
    throw InputError("{} has NSIDE {}. Use at most {}, and a power of two if it is nested.", name,
                     nside, kFinestMap);

  const bool is_partial =
      lower_case(file.key("INDXSCHM")) == "explicit" || lower_case(file.key("OBJECT")) == "partial";
  const int column = is_partial ? 2 : 1;
  HealpixMap map{{static_cast<std::int64_t>(nside)},
                 {},
                 lower_case(file.key("COORDSYS")),
                 file.key(fmt::format("TTYPE{}", column)),
                 file.key(fmt::format("TUNIT{}", column))};
  for (int other = column + 1; other <= file.column_count(); ++other)
    map.other_columns.push_back(file.key(fmt::format("TTYPE{}", other)));
  const auto values = file.read<float>(column, TFLOAT);
  const auto pixels = is_partial ? file.read<LONGLONG>(1, TLONGLONG) : std::vector<LONGLONG>();
  const std::int64_t wanted = is_partial ? std::ssize(pixels) : map.grid.pixels();
  if (std::ssize(values) != wanted)
    throw InputError("{} has {} values for {} pixels.", name, values.size(), wanted);

  map.values.assign(map.grid.pixels(), NAN);
  for (std::int64_t i = 0; i < wanted; ++i) {
    const std::int64_t pixel = is_partial ? pixels[i] : i;
    if (pixel < 0 || pixel >= map.grid.pixels())
      throw InputError("{} names the pixel {}, which NSIDE {} does not have.", name, pixel, nside);
    float& own = map.values[is_nested ? map.grid.from_nested(pixel) : pixel];
    if (!std::isnan(own)) throw InputError("{} names the pixel {} twice.", name, pixel);
    own = values[i] < -1e30F ? NAN : values[i];  // healpy's UNSEEN
  }
  return map;
}

}  // namespace machosim
