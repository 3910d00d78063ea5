// Finds each folded node's road and its distances to the road's ends. It undoes the rounds of the contraction: every
// way out of a node passes one of its parents, which were folded later and so are placed already.
#pragma once

#include "engine/labels/roads/fold/contraction.h"
#include "engine/labels/roads/format.h"

namespace byway::roads {

struct Placement {
  Vertex root = kNoVertex;  ///< The node of the road that was folded last. None for a junction.
  Step step = kJunction;
  Road road{};
  std::array<Distance, 2> to_end{};
  std::array<Distance, 2> from_end{};
};

/// Collective: for each node of the slice.
GrowingArray<Placement> place_nodes(const Contraction& contraction);

}  // namespace byway::roads
