#include "host/model/observing/opsim.h"

#include <sqlite3.h>

#include <array>

#include "host/model/sightline.h"
#include "host/support/errors.h"
#include "host/support/text.h"

namespace machosim {
namespace {

constexpr std::string_view kDatabaseStart = "SQLite format 3";

/// It is opened from its bytes, so SQLite sees no path, and makes no file beside the user's.
class OpsimFile {
 public:
  OpsimFile(std::string name, std::string bytes)
      : name_(std::move(name)), bytes_(std::move(bytes)) {
    // These two say whether it had a write-ahead log, which a database in memory cannot.
    if (bytes_.size() > 19) bytes_[18] = bytes_[19] = 1;
    sqlite3* opened = nullptr;
    const int status = sqlite3_open(":memory:", &opened);
    handle_.reset(opened);
    check(status);
    const auto size = static_cast<sqlite3_int64>(bytes_.size());
    check(sqlite3_deserialize(opened, "main", reinterpret_cast<unsigned char*>(bytes_.data()), size,
                              size, SQLITE_DESERIALIZE_READONLY));
    check(sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0,
                            nullptr));  // one could run for ever
  }

  template <class Take>
  void for_each_row(const std::string& sql, Take take) const {
    sqlite3_stmt* made = nullptr;
    check(sqlite3_prepare_v2(handle_.get(), sql.c_str(), -1, &made, nullptr));
    const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> statement(made,
                                                                               sqlite3_finalize);
    int status = SQLITE_OK;
    while ((status = sqlite3_step(made)) == SQLITE_ROW) take(made);
    check(status == SQLITE_DONE ? SQLITE_OK : status);
  }

 private:
  void check(int status) const {
    if (status != SQLITE_OK)
      throw InputError("--log {} cannot be read as an OpSim file: {}.", name_,
                       excerpt(sqlite3_errmsg(handle_.get())));
  }

  std::string name_, bytes_;
  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> handle_{nullptr, sqlite3_close};
};

std::string text_in(sqlite3_stmt* row, int column) {
  const auto* const text = reinterpret_cast<const char*>(sqlite3_column_text(row, column));
  return text != nullptr ? text : "";
}

}  // namespace

bool is_database(const InputFiles& files, const std::string& name) {
  return files.peek(name, kDatabaseStart.size()).starts_with(kDatabaseStart);
}

Log read_opsim(const Options& options, const std::string& name) {
  options.forbid({"depth", "log-time"}, "to an OpSim file, which has its own");
  const OpsimFile file(name, options.files().read(name, 900 * kMiB));
  std::string band = "filter";
  file.for_each_row("SELECT 1 FROM pragma_table_info('observations') WHERE name = 'band'",
                    [&](sqlite3_stmt*) { band = "band"; });
  Reading reading;
  reading.file = name;
  reading.format = "OpSim";
  reading.columns = {{"time", "observationStartMJD", "d"},
                     {"depth", "fiveSigmaDepth", "mag"},
                     {"ra", "fieldRA", "deg"},
                     {"dec", "fieldDec", "deg"},
                     {"band", band, ""}};
  constexpr std::array kRanges{Allowed{0, 190000, "as an MJD"}, kMagnitudes,
                               Allowed{-360, 360, "degrees"}, kLatitudes};
  LogBuilder builder;
  const std::string sql = fmt::format(
      "SELECT observationStartMJD, fiveSigmaDepth, fieldRA, fieldDec, [{}] FROM observations",
      band);
  file.for_each_row(sql, [&](sqlite3_stmt* row) {
    if (++reading.rows > kMostVisits)
      throw InputError("--log {} has more than {} visits.", name, kMostVisits);
    const auto refuse = [&](int column, const std::string& complaint) {
      throw InputError("{}, row {}: {} '{}' {}.", name, reading.rows, reading.columns[column].name,
                       excerpt(text_in(row, column)), complaint);
    };
    std::array<double, 4> values{};
    for (int column = 0; column < 4; ++column) {
      const int type = sqlite3_column_type(row, column);
      values.at(column) = sqlite3_column_double(row, column);
      if ((type != SQLITE_FLOAT && type != SQLITE_INTEGER) ||
          !kRanges.at(column).holds(values.at(column)))
        refuse(column, "is not allowed. Use " + kRanges.at(column).text());
    }
    const std::string own = text_in(row, 4);
    if (const std::string complaint = builder.complaint_of(own); !complaint.empty())
      refuse(4, complaint);
    builder.add({values[0] + 2400000.5, flux_of(values[1])}, own,
                IcrsFrame(values[2], values[3]).n);
  });
  if (reading.rows == 0) throw InputError("--log {} has no rows.", name);
  options.files().record(reading);
  return builder.finish();
}

}  // namespace machosim
