// Places the vertices of a table that names them, and has no points but those of its lines.
#pragma once

#include "engine/graph/network_slice.h"
#include "io/readers/row_details.h"

namespace byway::io {

/// Collective: where the lines of each of this rank's vertices meet, however they are drawn. Nothing for a vertex
/// without a line.
std::vector<std::optional<Position>> find_line_ends(const Team& team, const RowDetails& rows,
                                                    const NetworkSlice& slice);

}  // namespace byway::io
