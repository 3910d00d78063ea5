// The label numbers of some vertices, by their numbers in the network.
#pragma once

#include <bit>
#include <vector>

#include "engine/core/types.h"

namespace byway::cells {

/// Open addressing, at most half full.
class NumberTable {
 public:
  explicit NumberTable(std::size_t most_entries)
      : shift_(64 - std::bit_width(2 * most_entries + 1)), slots_(std::size_t{1} << (64 - shift_)) {}

  void insert(Vertex id, Vertex number) { slots_[slot_of(id)] = {id, number}; }

  /// `kNoVertex` if it has none.
  Vertex find(Vertex id) const { return slots_[slot_of(id)].number; }

 private:
  struct Slot {
    Vertex id = kNoVertex;
    Vertex number = kNoVertex;
  };

  std::size_t slot_of(Vertex id) const {
    std::size_t slot = id * std::uint64_t{0x9E3779B97F4A7C15} >> shift_;
    while (slots_[slot].id != id && slots_[slot].id != kNoVertex) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  std::uint64_t shift_;
  std::vector<Slot> slots_;
};

}  // namespace byway::cells
