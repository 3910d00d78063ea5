// An append-only file of finished units. Nothing that comes back from it is believed before it has passed a checksum,
// not even in the run that wrote it: a network file system may lose a write that it had accepted.
#pragma once

#include <filesystem>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "engine/parallel/parcel.h"
#include "io/store/mapping.h"

namespace byway::io {

struct LogRecord {
  std::string key;
  std::uint64_t offset;
  std::uint64_t bytes;
};

class LogReader {
 public:
  explicit LogReader(const std::filesystem::path& path);

  /// The records up to the first whose header is unsound or whose content is not all there.
  std::vector<LogRecord> scan() const;

  /// Reads and checks the fields whose names start with `prefix`. Gives nothing if one is damaged or cannot be read.
  /// They are copied, since a mapped page could be dropped after its check and come back different. Thread-safe.
  std::optional<Parcel> read(const LogRecord& record, std::string_view prefix) const;

 protected:
  explicit LogReader(Descriptor file) : file_(std::move(file)) {}

  Descriptor file_;
};

class LogWriter : public LogReader {
 public:
  explicit LogWriter(const std::filesystem::path& path);

  const std::filesystem::path& path() const { return path_; }

  /// Thread-safe.
  LogRecord append(const std::string& key, const Parcel& parcel);

  /// Throws if the file system reports only now that a write has failed.
  void close();

 private:
  void write_at(std::uint64_t offset, std::span<const std::byte> bytes) const;

  std::filesystem::path path_;
  std::mutex lock_;
  std::uint64_t end_ = 0;
};

}  // namespace byway::io
