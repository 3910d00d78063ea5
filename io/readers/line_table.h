// Edge tables whose lines are needed: for the ends, the lengths, the directions or the vertices' points.
#pragma once

#include "io/readers/edge_columns.h"

namespace byway::io {

/// For `columns` with a shape. Holds all rows, as their meaning depends on all lines.
LoadedNetwork read_line_table(Table& table, const EdgeColumns& columns, const ReadOptions& options,
                              std::span<const std::string> more_vertices);

/// For positions that declare no system: degrees if all could be, and some have a fraction. Collective.
Frame guess_frame(std::span<const Position> positions, const Team& team = Team());

/// `positions` has one for each of this rank's vertices. Collective.
void set_points(Network& network, std::span<const Position> positions, Frame frame, const Team& team = Team());

}  // namespace byway::io
