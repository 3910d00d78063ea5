// The way up: finishes a part's separator tree, numbers its vertices, and computes its cells' matrices.
#pragma once

#include "engine/schemes/cells/construction/block.h"
#include "engine/schemes/cells/construction/part_arcs.h"

namespace byway::cells {

Parcel region_block(const Plan& plan, std::size_t part, PartArcs arcs, const BuildOptions& options);

/// The other ends of `arcs` have their label numbers.
Parcel top_cell_block(const Plan& plan, std::size_t part, PartArcs arcs, const std::array<Bytes, 2>& child_summaries);

}  // namespace byway::cells
