// Planar graphs that are hard on the planar scheme.
#pragma once

#include "engine/schemes/planar/decomposition.h"
#include "tests/support/graphs.h"

namespace byway::test {

/// A grid with gaps and diagonals, loops, parallel edges, zero weights, and weights of every size up to 2^`bits`.
Graph ragged_grid(Vertex width, Vertex height, int bits, Random& random);

/// Triangles stacked in triangles, so that a few vertices have a high degree and lie in many regions.
Graph stacked_triangles(Vertex vertex_count, int bits, Random& random);

/// Two rails of light edges, joined by rungs that weigh about `rung`. The rails' vertices alternate.
Graph ladder(Vertex rungs, Distance rung, Random& random);

/// A ring with a hub, vertex 0, whose spokes weigh `spoke`.
Graph wheel(Vertex vertex_count, Distance spoke);

/// One of the above, by `round`, of up to about `size` vertices.
Graph some_planar_graph(int round, Vertex size, Random& random);

planar::Decomposition decomposition_of(const Graph& graph);

}  // namespace byway::test
