// One round of clustering: which nodes merge.
#pragma once

#include "engine/separators/coarsening/spread_graph.h"

namespace byway::separators {

/// No cluster has more than this many times the vertices that are aimed at.
inline constexpr Vertex kLargestClusterFactor = 3;

/// Collective: for each held node, the number of its cluster's leader, which leads itself.
Buffer<Vertex> choose_leaders(const SpreadGraph& graph, Vertex aimed_size, const Team& team);

}  // namespace byway::separators
