// A synthetic road network: towns, motorways, rivers with few bridges, dead ends and one-way streets.
#pragma once

#include "engine/graph/network.h"

namespace byway {

/// Strongly connected, with about 2.5 arcs a vertex and separators that grow as the cube root of a region's size.
/// Weights are travel times in tenths of a second, and coordinates are millionths of a degree.
Network generate_road(Vertex vertex_count, std::uint64_t seed);

}  // namespace byway
