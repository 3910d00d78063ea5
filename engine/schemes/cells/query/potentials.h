// The potentials of A*: the distances from an overlay's vertices to the goal with nothing closed, read from hub rows.
// Closures can only lengthen a distance, so these never overestimate. Without rows they are all 0.
//
// They are found for a whole separator at once, when the search first needs one of them: its rows lie side by side,
// and every path from it to the goal leaves by the same few hubs.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/overlay.h"
#include "engine/schemes/cells/query/repair.h"

namespace byway::cells {

class Potentials {
 public:
  Potentials(const Repair& repair, const Overlay& overlay, Frontier& frontier)
      : repair_(repair), view_(repair.view()), overlay_(overlay), frontier_(frontier) {}

  void make_room(std::size_t cells, std::size_t slots);

  /// For the overlay as it now is. Backward, the distances are from the goal.
  void aim(Direction direction, const TripEnd& goal, const Closures& closures);

  /// Adds the separator of an opened cell to the frontier, with those above it, unless that has been done.
  void prepare(std::uint32_t cell) {
    if (progress_[cell] != Progress::kAdded) add_to_frontier(cell);
  }

 private:
  enum class Progress : std::uint8_t { kUntouched, kFetching, kAdded };

  void add_to_frontier(std::uint32_t cell);
  void fetch(std::uint32_t cell);
  void compute(std::uint32_t cell, Distance* results) const;
  void lower_by_terminals_above(const Place& place, Vertex count, Distance* results) const;

  const Repair& repair_;
  const View& view_;
  const Overlay& overlay_;
  Frontier& frontier_;
  const Closures* closures_ = nullptr;
  Direction direction_ = kForward;
  Vertex goal_ = kNoVertex;  ///< Absent if the potentials are 0.
  TripEnd goal_end_;
  std::vector<Progress> progress_;            ///< By cell.
  std::vector<HubRange> ways_out_;            ///< By cell: hubs that meet every path from it to the goal.
  IndexedBy<Slot, kernels::PackedRow> rows_;  ///< From the first of those hubs.
};

}  // namespace byway::cells
