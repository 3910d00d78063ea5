// A drawing of a planar graph without crossings, as the order of the arcs around each vertex.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/graph/graph.h"
#include "engine/graph/names.h"

namespace byway {

/// Each array has one entry for each arc of the graph. Each component is drawn on a sphere of its own: one of n
/// vertices and m > 0 edges has 2 − n + m faces, and a lone vertex has none.
struct Embedding {
  std::vector<ArcIndex> reverse;      ///< The arc with the same ends that runs the other way.
  std::vector<ArcIndex> next_around;  ///< The next arc with the same tail, turning the same way at every vertex.
  std::vector<std::uint32_t> face;    ///< On one side of the arc; `face[reverse[arc]]` is on the other.
  std::uint32_t face_count = 0;

  /// The arc that leaves the head of `arc` along the same face.
  ArcIndex next_on_face(ArcIndex arc) const { return next_around[reverse[arc]]; }
};

/// `graph` is symmetric and simple, as from `Graph::simplified`. Takes linear time, and depends on the graph alone.
/// If it is not planar, throws an `Error` that lists, by their `names`, the branch vertices of a Kuratowski subgraph.
Embedding embed(const Graph& graph, const Names& names);

}  // namespace byway
