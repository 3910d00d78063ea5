// Plain search on the whole graph, for building shortest-path trees and for checking labels. No decoder uses it.
#pragma once

#include <vector>

#include "engine/graph/closures.h"
#include "engine/graph/graph.h"

namespace byway {

struct ShortestPaths {
  std::vector<Distance> distance;
  std::vector<Vertex> parent;   ///< `kNoVertex` at a source.
  std::vector<Vertex> settled;  ///< The vertices reached, each after its parent.

  explicit ShortestPaths(Vertex vertex_count) : distance(vertex_count, kUnreachable), parent(vertex_count, kNoVertex) {}

  /// Adds the tree of `source`, all of whose vertices are still at `kUnreachable`.
  void grow(const Graph& graph, Vertex source, const Closures& closures = {});
};

ShortestPaths dijkstra(const Graph& graph, Vertex source, const Closures& closures = {});

}  // namespace byway
