// What a rank keeps of the network once the top cuts are known: the arcs of its own parts.
#pragma once

#include <vector>

#include "engine/graph/network.h"
#include "engine/schemes/cells/construction/plan.h"

namespace byway::cells {

/// Each arc's `tail` is an index into `ids`, and its `head` is the other end. A region knows that end by a label
/// number, which inside the region is provisional: its first plus the index into `ids`. A top cell knows it by the
/// network's number, because other ranks have yet to number it.
struct PartArcs {
  std::vector<Vertex> ids;  ///< The network's numbers, ascending.
  std::vector<InputArc> leaving;
  std::vector<Arc> entering;  ///< Empty for a symmetric graph. For a region, only those from above.
};

/// One entry for each part, empty for those of other ranks. Takes the regions' vertex lists out of `plan`.
std::vector<PartArcs> extract_arcs(const Network& network, Plan& plan, int rank);

}  // namespace byway::cells
