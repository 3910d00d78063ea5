// Finds the vertices of many integer ids, for which a search among the sorted ids would cost more than the query.
#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "engine/schemes/label_set.h"

namespace byway::library {

/// Thread-safe.
class VertexIndex {
 public:
  explicit VertexIndex(const LabelSet& labels) : labels_(labels), catalog_(labels.catalog()) {}

  /// Makes the index, if so many look-ups are worth it.
  void expect(std::size_t lookups) const;

  /// Throws `QueryError`.
  Vertex find(std::int64_t id) const;
  void find(std::span<const std::int64_t> ids, std::span<Spot> spots) const;

 private:
  struct Entry {
    std::int64_t id = 0;
    Vertex vertex = kNoVertex;
  };

  void fill() const;
  std::size_t home_of(std::int64_t id) const { return (static_cast<std::uint64_t>(id) * 0x9e3779b97f4a7c15) >> shift_; }

  /// The id's own, or the free one that it would get.
  Entry& entry_of(std::int64_t id) const;

  const LabelSet& labels_;
  const Catalog& catalog_;
  mutable std::once_flag once_;
  mutable std::atomic<bool> is_filled_ = false;
  mutable std::optional<std::int64_t> first_;  ///< If the ids are a range.
  mutable std::vector<Entry> entries_;         ///< Otherwise; with linear probing, and at most half full.
  mutable int shift_ = 0;
};

}  // namespace byway::library
