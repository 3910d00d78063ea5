// The way up: finishes a part's separator tree, numbers its vertices, and computes its cells' matrices.
#pragma once

#include "engine/schemes/cells/construction/block.h"
#include "engine/schemes/cells/construction/part_arcs.h"

namespace byway::cells {

struct RegionOptions {
  Vertex leaf_size;
  std::uint32_t max_separator;
};

Parcel region_block(const Plan& plan, std::size_t part, PartArcs arcs, RegionOptions options);

/// `numbers` is sorted by id, and covers every vertex in or next to a top cell.
Parcel top_cell_block(const Plan& plan, std::size_t part, PartArcs arcs, std::span<const Renumbering> numbers,
                      const std::array<Bytes, 2>& child_summaries);

}  // namespace byway::cells
