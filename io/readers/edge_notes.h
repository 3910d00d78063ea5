// What the build's summary says about an edge table.
#pragma once

#include "io/readers/edge_row.h"
#include "io/tables/tntp.h"

namespace byway::io {

/// Names the weights, and tells which columns were read and what the rows left out.
void note_table(LoadedNetwork& loaded, const EdgeColumns& columns, const Table& table, const EdgeTally& tally);

/// For the `count` rows that a car may not drive.
std::string describe_cars(const EdgeColumns& columns, const TableHeader& header, std::uint64_t count,
                          bool are_left_out);

/// A list of two-way roads, read as one-way arcs, would give plausible wrong answers.
void note_directions(LoadedNetwork& loaded);

/// Ids are compared byte by byte, so a second spelling would split a junction in two.
void note_ids(LoadedNetwork& loaded);

/// What a TNTP network says of itself and the labels cannot bear out.
void note_tntp(LoadedNetwork& loaded, const TntpMetadata& metadata, std::uint64_t rows);

}  // namespace byway::io
