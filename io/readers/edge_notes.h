// What the build's summary says about an edge table.
#pragma once

#include "io/readers/edge_row.h"
#include "io/tables/tntp.h"

namespace byway::io {

/// Names the weights, and tells which columns were read and what the rows left out.
void note_table(LoadedSlice& loaded, const EdgeColumns& columns, const Table& table, const EdgeTally& tally);

/// For the `count` rows that a car may not drive.
std::string describe_cars(const EdgeColumns& columns, const TableHeader& header, std::uint64_t count,
                          bool are_left_out);

/// Collective. A list of two-way roads, read as one-way arcs, would give plausible wrong answers.
void note_directions(const Team& team, LoadedSlice& loaded);

/// Collective. Ids are compared byte by byte, so a second spelling would split a junction in two.
void note_ids(const Team& team, LoadedSlice& loaded);

/// What a TNTP network says of itself and the labels cannot bear out.
void note_tntp(LoadedSlice& loaded, const TntpMetadata& metadata, std::uint64_t rows, bool as_driven);

}  // namespace byway::io
