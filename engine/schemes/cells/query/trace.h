// What a search has found besides its distance, read from the order in which it settled vertices. The vector pass over
// a matrix row keeps no predecessors, so a step across a clique is found afterwards: it comes from an earlier vertex of
// the same boundary whose distance and matrix entry add up.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/overlay.h"
#include "engine/schemes/cells/query/repair.h"

namespace byway::cells {

/// One step of a path through the overlay.
struct OverlayStep {
  Vertex to;
  std::uint32_t clique;  ///< `kNoIndex` for an arc.
};

class Trace {
 public:
  Trace(const Repair& repair, const Overlay& overlay, const Frontier& frontier)
      : repair_(repair), overlay_(overlay), frontier_(frontier) {}

  void reset(std::size_t slots) {
    settled_.clear();
    grow_to(tails_, slots);
  }

  void record(const Settled& settled) { settled_.push_back({settled.distance, settled.slot, settled.group}); }
  void record_arc(Slot tail, Slot head) { tails_[head] = tail; }
  std::size_t size() const { return settled_.size(); }

  /// After a complete forward search has reached its goal: the steps after its start.
  std::vector<OverlayStep> path() const;

 private:
  struct Entry {
    Distance distance;
    Slot slot;
    std::uint32_t group;
  };

  std::size_t predecessor(std::size_t order) const;

  const Repair& repair_;
  const Overlay& overlay_;
  const Frontier& frontier_;
  std::vector<Entry> settled_;
  IndexedBy<Slot, Slot> tails_;  ///< Of the best arc into each slot.
};

}  // namespace byway::cells
