// Writes a network in the format of the 9th DIMACS Challenge.
#pragma once

#include <filesystem>
#include <string_view>

#include "engine/graph/network.h"

namespace byway::io {

/// The format has no place for a .co file's unit, so we state it in a comment, which our reader heeds.
inline constexpr std::string_view kDegreesComment = "longitude and latitude in millionths of a degree";
inline constexpr std::string_view kPlaneComment = "x and y in a plane";

/// The .co file that goes with a .gr file.
std::filesystem::path coordinates_beside(const std::filesystem::path& gr);

/// Whether the vertices are called 1 to n already.
bool has_dimacs_ids(const Network& network);

/// Writes the arcs in the graph's order, and `coordinates_beside(gr)` if there are coordinates. A path that ends in
/// .gz is compressed. DIMACS numbers vertices from 1; other ids are listed in comments, as "c id NUMBER ID".
void write_dimacs(const Network& network, const std::filesystem::path& gr);

}  // namespace byway::io
