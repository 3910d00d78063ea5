// The dynamic form of `cells`: Dijkstra's algorithm over a `CellTree`, with the root paths of the endpoints and the
// closures opened. Hub rows would be stale after one change, so the potentials are 0. The frontier is that of the
// stored labels' search; only the overlay differs, since a cell here is a list of vertices and not a range.
#pragma once

#include <memory>

#include "engine/labels/oracle.h"
#include "engine/schemes/cells/query/view.h"

namespace byway::cells {

/// As `DynamicLabels::oracle`.
std::unique_ptr<live::Oracle> make_oracle(const View& view, std::span<const live::LiveVertex> number_of);

}  // namespace byway::cells
