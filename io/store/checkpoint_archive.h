// The units that earlier runs of a build left in their logs.
#pragma once

#include <map>
#include <memory>

#include "io/store/checkpoint_log.h"

namespace byway::io {

class CheckpointArchive {
 public:
  /// Collective; `logs` are rank 0's. Each log is scanned by one rank, and all get the same index.
  void load(const Team& team, const std::filesystem::path& folder, const std::vector<std::filesystem::path>& logs);

  std::uint64_t bytes() const;
  bool contains(const std::string& key) const { return !entries_of(key).empty(); }

  /// From the first sound copy of the unit. Thread-safe.
  std::optional<Parcel> read(const std::string& key, std::string_view prefix);

  void close() { open_logs_.clear(); }

 private:
  /// Every rank has one for every unit, so it is small. The record itself has the key.
  struct Entry {
    std::uint64_t key_hash;
    std::uint64_t log;
    std::uint64_t offset;
    std::uint64_t bytes;
  };

  std::span<const Entry> entries_of(const std::string& key) const;
  std::shared_ptr<const LogReader> open_log(std::uint64_t log);

  std::filesystem::path folder_;
  std::vector<std::string> names_;
  std::vector<Entry> entries_;  ///< By `key_hash`.
  std::mutex lock_;
  std::map<std::uint64_t, std::shared_ptr<const LogReader>> open_logs_;
};

}  // namespace byway::io
