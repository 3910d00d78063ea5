// Keeps scenarios in a temporary file, so that their number does not bound a study.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "engine/labels/catalog/closed_set.h"

namespace byway::io {

/// Closures gather in a buffer of fixed size. Each time that it fills, every scenario in it gets a chunk in the file,
/// which points to the scenario's chunk before. So rows may come in any order. The const methods are thread-safe.
class ScenarioSpool {
 public:
  /// The file has no name, and goes when the process does.
  explicit ScenarioSpool(const std::filesystem::path& folder);
  ScenarioSpool(const ScenarioSpool&) = delete;
  ScenarioSpool& operator=(const ScenarioSpool&) = delete;
  ~ScenarioSpool();

  /// Of the scenario with that name, which is added if it is new.
  std::size_t index_of(std::string_view name);

  void add(std::size_t scenario, const ClosedSet& closed);
  void set_probability(std::size_t scenario, double probability) { entries_[scenario].probability = probability; }

  /// After the last `add`.
  void flush();

  std::size_t size() const { return entries_.size(); }
  std::string_view name(std::size_t scenario) const;
  std::optional<double> probability(std::size_t scenario) const;
  std::uint64_t entry_count(std::size_t scenario) const { return entries_[scenario].count; }
  ClosedSet closed(std::size_t scenario) const;
  std::uint64_t digest() const;

 private:
  static constexpr std::uint64_t kNoChunk = UINT64_MAX;
  static constexpr std::uint32_t kFree = UINT32_MAX;

  struct Entry {
    std::uint64_t name_end = 0;
    std::uint64_t last_chunk = kNoChunk;
    std::uint64_t count = 0;
    double probability = -1;  ///< Below 0 if there is none.
  };

  std::uint32_t& slot_of(std::string_view name);

  std::filesystem::path folder_;
  int descriptor_ = -1;
  std::uint64_t file_size_ = 0;
  std::uint64_t file_hash_ = 0;

  std::string names_;
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> slots_;  ///< The scenarios by the hash of their names, with linear probing.
  std::map<std::size_t, ClosedSet> buffer_;
  std::size_t buffered_ = 0;
};

}  // namespace byway::io
