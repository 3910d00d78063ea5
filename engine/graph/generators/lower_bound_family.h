// The digraphs of Baswana, Choudhary, Hussain and Roditty, section 8.1, of which no arc can be spared.
#pragma once

#include "engine/graph/network.h"

namespace byway {

/// A chain of up to 16 vertices from the source, vertex 0, each with an arc to every vertex outside the chain. Leaving
/// the chain one vertex earlier makes a path more than twice as long, so for any epsilon up to 1, a fault-tolerant
/// subgraph holds every arc. Throws `UsageError` for fewer than 2 vertices.
Network lower_bound_family(Vertex vertex_count, std::uint64_t seed);

}  // namespace byway
