// Turns the arcs that a reader found into the rows of a network, or of a slice of one.
#pragma once

#include "engine/graph/network.h"

namespace byway {

/// Fills `graph`, `arc_edge` and, if `has_ways`, `arc_way`, with a row for each of `network.vertex_names`. Row i is
/// for the tail `first + i`. The order of `arcs` does not matter.
void fill_rows(Network& network, Vertex first, std::span<const InputArc> arcs, bool has_ways);

/// Throws unless `path_bound` is below `kPathLimit`.
void require_bounded_paths(Distance path_bound);

}  // namespace byway
