// The exact oracle: Dijkstra's algorithm over a `CellTree`, with the root paths of the endpoints and the closures
// opened. Hub rows would be stale after one change, so the search has no potentials.
#pragma once

#include <memory>

#include "engine/labels/array_set.h"
#include "engine/labels/oracle.h"

namespace byway::live {

/// `number_of` gives the oracle's number for each vertex of the `cells` labels. Neither need outlive it.
std::unique_ptr<Oracle> make_cell_oracle(const ArraySet& labels, std::span<const Vertex> number_of);

}  // namespace byway::live
