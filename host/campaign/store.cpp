#include "host/campaign/store.h"

#include <fcntl.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "host/campaign/packing.h"
#include "host/support/errors.h"

namespace machosim {

NLOHMANN_JSON_SERIALIZE_ENUM(ColumnType, {{ColumnType::kReal, "real"},
                                          {ColumnType::kInteger, "integer"},
                                          {ColumnType::kFlag, "flag"},
                                          {ColumnType::kText, "text"}})

namespace {

constexpr std::uint64_t kApplicationId = 0x4D414348;  // "MACH"

/// The writer's lock is on the file's first byte, far from the ones that SQLite locks. It dies with
/// the process, so a kill leaves nothing to clear up.
int open_locked(const std::string& path, Access access) {
  std::error_code ignored;
  const bool exists = std::filesystem::exists(path, ignored);
  if (exists ? !std::filesystem::is_regular_file(path, ignored) : access == Access::kRead) {
    throw InputError("the store {} {}.", path, exists ? "is not a regular file" : "does not exist");
  }
  if (access == Access::kRead) return -1;
  const int file = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) throw InputError("--store {} cannot be written: {}.", path, system_error_text());
  struct flock lock {};
  lock.l_type = F_WRLCK;
  lock.l_len = 1;
  if (fcntl(file, F_OFD_SETLK, &lock) == 0) return file;
  const bool taken = errno == EAGAIN || errno == EACCES;
  const std::string reason = system_error_text();
  close(file);
  if (taken)
    throw InputError("--store {} is being written by another run. Wait for it, or stop it.", path);
  throw RunError("--store {} cannot be locked: {}. Put it on a file system that has locks.", path,
                 reason);
}

}  // namespace

Store::Store(const std::string& path, Access access)
    : lock_(open_locked(path, access)), database_(path) {
  const std::uint64_t application = database_.count("PRAGMA application_id");
  is_new_ = std::filesystem::file_size(path) == 0;  // after any rollback
  if (is_new_ && access == Access::kWrite) return;
  if (is_new_) throw InputError("the store {} holds no campaign yet.", path);
  if (application != kApplicationId) throw InputError("{} is not a campaign store.", path);
  if (const std::uint64_t format = database_.count("PRAGMA user_version"); format > kStoreFormat) {
    throw InputError("the store {} has format {}, from a newer machosim. This one reads up to {}.",
                     path, format, kStoreFormat);
  }
}

void Store::put(std::string_view key, const Json& value) {
  database_.execute("REPLACE INTO meta VALUES (CAST(? AS TEXT), CAST(? AS TEXT))", key,
                    to_text(value));
}

void Store::create(const Manifest& manifest) {
  Json columns = Json::array();
  for (const Column& column : manifest.columns) {
    columns.push_back({{"name", column.name},
                       {"unit", column.unit},
                       {"description", column.description},
                       {"type", column.type},
                       {"width", column.width}});
  }
  const Json meta{{"version", start_document("store")["version"]},
                  {"spec_name", manifest.spec_name},
                  {"spec", manifest.spec_text},
                  {"seed", manifest.seed},
                  {"jobs", manifest.jobs},
                  {"sampler_version", manifest.sampler_version},
                  {"arithmetic", manifest.arithmetic},
                  {"backend", manifest.backend},
                  {"columns", columns}};
  database_.transact([&] {
    database_.execute(fmt::format("PRAGMA application_id = {}", kApplicationId).c_str());
    database_.execute(fmt::format("PRAGMA user_version = {}", kStoreFormat).c_str());
    database_.execute("CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL)");
    database_.execute("CREATE TABLE files (name TEXT PRIMARY KEY, contents BLOB)");
    database_.execute(
        "CREATE TABLE jobs (id INTEGER PRIMARY KEY, done INTEGER NOT NULL, failed INTEGER NOT "
        "NULL, "
        "samples INTEGER NOT NULL, tally BLOB NOT NULL, result BLOB)");
    database_.execute("CREATE INDEX progress ON jobs (done, failed, samples)");
    for (const auto& item : meta.items()) put(item.key(), item.value());
    if (manifest.samples) put("samples", *manifest.samples);
    for (const auto& [name, contents] : manifest.files) {
      database_.execute("INSERT INTO files VALUES (CAST(? AS TEXT), ?)", name, contents);
    }
  });
  is_new_ = false;
}

Manifest Store::manifest() const try {
  Json meta;
  for (auto rows = database_.query("SELECT key, value FROM meta"); rows.step();) {
    meta[rows.bytes(0)] = Json::parse(rows.bytes(1));
  }
  Manifest manifest{meta.at("spec_name"),
                    meta.at("spec"),
                    {},
                    meta.at("seed"),
                    meta.at("jobs"),
                    std::nullopt,
                    meta.at("sampler_version"),
                    meta.at("arithmetic"),
                    meta.at("backend"),
                    {}};
  if (meta.contains("samples")) manifest.samples = meta["samples"].get<std::uint64_t>();
  for (const Json& column : meta.at("columns")) {
    manifest.columns.push_back({column.at("name"), column.at("unit"), column.at("description"),
                                column.at("type"), column.at("width")});
  }
  for (auto rows = database_.query("SELECT name, contents FROM files"); rows.step();) {
    manifest.files[rows.bytes(0)] = rows.bytes(1);
  }
  return manifest;
} catch (const Json::exception& error) {
  throw InputError("the store's description of its campaign is damaged: {}.", error.what());
}

Progress Store::progress() const {
  auto row = database_.query("SELECT sum(done), sum(done AND failed), max(samples) FROM jobs");
  row.step();
  return {row.count(0), row.count(1), row.count(2)};
}

void Store::set_samples(std::uint64_t samples) {
  database_.transact([&] {
    put("samples", samples);
    database_.execute("UPDATE jobs SET done = 0 WHERE done AND samples < ?", samples);
  });
}

std::optional<kernel::Tally> Store::unfinished(std::uint64_t job) const {
  auto row = database_.query("SELECT done, tally FROM jobs WHERE id = ?", job);
  if (!row.step()) return kernel::Tally();
  if (row.count(0) != 0) return std::nullopt;
  return unpack_tally(row.bytes(1));
}

void Store::save(const std::vector<Record>& records) {
  if (records.empty()) return;
  database_.transact([&] {
    for (const Record& record : records) {
      database_.execute(
          "INSERT INTO jobs VALUES (?1, ?2, ?3, ?4, ?5, iif(?2, ?6, NULL)) ON CONFLICT (id) DO "
          "UPDATE "
          "SET done = ?2, failed = ?3, samples = ?4, tally = ?5, result = iif(?2, ?6, result)",
          record.job, std::uint64_t{!record.row.empty()}, std::uint64_t{record.failed},
          record.tally.samples, pack_tally(record.tally), record.row);
    }
  });
}

void Store::for_each_row(const std::function<void(const Json&)>& visit) const {
  for (std::uint64_t next = 0;;) {
    std::vector<std::string> burst;
    for (auto rows = database_.query(
             "SELECT id, result FROM jobs WHERE id >= ? AND result NOT NULL ORDER BY id LIMIT 200",
             next);
         rows.step();) {
      next = rows.count(0) + 1;
      burst.push_back(rows.bytes(1));
    }
    if (burst.empty()) return;
    for (const std::string& row : burst) visit(unpack(row));
  }
}

}  // namespace machosim
