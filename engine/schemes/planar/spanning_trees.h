// The shortest-path tree T of each component, and the spanning tree of the triangulation's dual that the edges outside
// T form. Cutting an edge of the dual tree splits the triangles as the edge's cycle through T splits the sphere.
#pragma once

#include <vector>

#include "engine/graph/dijkstra.h"
#include "engine/graph/embedding/embedding.h"
#include "engine/parallel/team.h"

namespace byway::planar {

/// Each root lies near the middle of its component.
struct ShortestPathForest : ShortestPaths {
  std::vector<Vertex> component_first;  ///< Where each component starts in `settled`, and at the end its size.

  explicit ShortestPathForest(const Graph& graph);

  /// Empty, until `broadcast` fills it.
  ShortestPathForest() : ShortestPaths(0) {}

  /// Collective: gives every rank the forest of `root`.
  void broadcast(const Team& team, int root);
};

/// Each face is triangulated by spokes to a new vertex, which hangs in T below one corner of the face. That makes one
/// triangle for each arc, whatever the shape of the face.
struct DualForest {
  struct Triangle {
    std::uint32_t parent;  ///< Comes earlier. The fields below describe the edge that is shared with it.
    Vertex u;              ///< The cycle of that edge consists of the root paths of u and v.
    Vertex v;
    bool is_road;  ///< Whether it is the graph's edge from u to v, rather than a spoke.
  };

  std::vector<Triangle> triangles;
  std::vector<std::uint32_t> component_first;
  std::vector<std::uint32_t> triangle_of;  ///< One at each vertex that has an edge; no two vertices share it.

  DualForest(const Graph& graph, const Embedding& embedding, const ShortestPathForest& forest);
};

}  // namespace byway::planar
