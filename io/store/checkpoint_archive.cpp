#include "io/store/checkpoint_archive.h"

#include <algorithm>
#include <sstream>

#include "engine/core/hash.h"
#include "engine/parallel/interrupt.h"

namespace byway::io {

void CheckpointArchive::load(const Team& team, const std::filesystem::path& folder,
                             const std::vector<std::filesystem::path>& logs) {
  folder_ = folder;
  std::string listing;
  for (const std::filesystem::path& log : logs) listing += log.filename().string() + '/';
  team.broadcast(listing);
  std::istringstream names(listing);
  for (std::string name; std::getline(names, name, '/');) names_.push_back(name);
  if (names_.empty()) return;

  std::vector<Entry> mine;
  for (std::uint64_t log = team.rank(); log < names_.size(); log += team.size()) {
    poll_interrupt();
    for (const LogRecord& record : open_log(log)->scan())
      mine.push_back({hash_of(record.key), log, record.offset, record.bytes});
  }
  entries_ = team.all_gather(mine);
  std::ranges::sort(entries_, {}, &Entry::key_hash);
}

std::uint64_t CheckpointArchive::bytes() const {
  std::uint64_t total = 0;
  for (const Entry& entry : entries_) total += entry.bytes;
  return total;
}

std::optional<Parcel> CheckpointArchive::read(const std::string& key, std::string_view prefix) {
  for (const Entry& entry : entries_of(key)) {
    if (auto parcel = open_log(entry.log)->read({key, entry.offset, entry.bytes}, prefix)) return parcel;
  }
  return std::nullopt;
}

std::span<const CheckpointArchive::Entry> CheckpointArchive::entries_of(const std::string& key) const {
  const auto [begin, end] = std::equal_range(entries_.begin(), entries_.end(), Entry{hash_of(key)},
                                             [](const Entry& a, const Entry& b) { return a.key_hash < b.key_hash; });
  return {begin, end};
}

std::shared_ptr<const LogReader> CheckpointArchive::open_log(std::uint64_t log) {
  // Each open asks the file server, but a process may hold only about a thousand files, MPI's sockets among them.
  constexpr std::size_t kMostOpenLogs = 64;
  const std::lock_guard hold(lock_);
  if (const auto found = open_logs_.find(log); found != open_logs_.end()) return found->second;
  if (open_logs_.size() == kMostOpenLogs) open_logs_.clear();
  return open_logs_.emplace(log, std::make_shared<const LogReader>(folder_ / names_[log])).first->second;
}

}  // namespace byway::io
