// Joins the finished parts into the label file's arrays. Each rank streams its own parts, one at a time.
#pragma once

#include "engine/parallel/stage.h"
#include "engine/schemes/cells/construction/part_arcs.h"

namespace byway::cells {

/// Collective: the catalog's graph in label numbers, the entering arcs, the cells and their matrices.
void write_blocks(const Plan& plan, const Stage& blocks, GraphLayout layout, ArraySink& sink);

/// Collective. `longest` is the length of the longest row.
void write_rows(const Plan& plan, const Stage& rows, std::uint64_t alignment, std::uint64_t longest, const Team& team,
                ArraySink& sink);

}  // namespace byway::cells
