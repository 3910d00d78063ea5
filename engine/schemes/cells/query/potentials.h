// The distances from an overlay's vertices to a goal, with nothing closed. They are found for a whole separator at
// once, since its rows lie side by side and share the hubs that lead to the goal.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/overlay.h"

namespace byway::cells {

class Potentials {
 public:
  Potentials(const View& view, const Overlay& overlay) : view_(view), overlay_(overlay) {}

  void make_room(std::size_t cells, std::size_t slots);

  /// For the overlay as it now is. Backward, the distances are from the goal.
  void aim(Direction direction, Vertex goal);

  /// Starts to fetch the rows of an opened cell, after those of its parent.
  void announce(std::uint32_t cell);

  /// For the separator of an announced cell.
  void compute(std::uint32_t cell, Distance* results) const;

 private:
  const View& view_;
  const Overlay& overlay_;
  Direction direction_ = kForward;
  Vertex goal_ = 0;
  RowStart goal_row_{};
  std::vector<HubRange> ways_out_;        ///< By cell: hubs that meet every path from it to the goal.
  std::vector<kernels::PackedRow> rows_;  ///< By slot, from the first of those hubs.
};

}  // namespace byway::cells
