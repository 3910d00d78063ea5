// Contracts a graph, round by round, until it is small enough for every rank to hold.
#pragma once

#include "engine/separators/coarsening/spread_graph.h"
#include "engine/separators/subgraph.h"

namespace byway::separators {

/// A graph of clusters, which its `shape` names by their numbers, ascending. So are a node's neighbours.
struct CoarseGraph {
  Subgraph shape;
  std::vector<std::uint32_t> capacity;  ///< For each edge: how many edges join the two clusters.
  std::vector<Vertex> size;             ///< For each node: its vertices.
};

struct Clustering {
  CoarseGraph coarse;         ///< On every rank.
  Buffer<Vertex> cluster_of;  ///< For each vertex that this rank holds.
};

/// Collective. The clusters have about `aimed_size` vertices on average, and are the same on any number of ranks.
Clustering cluster(const SpreadGraph& graph, Vertex aimed_size, const Team& team);

}  // namespace byway::separators
