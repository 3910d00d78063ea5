#include "engine/schemes/source/source_tree.h"

#include <bit>

#include "engine/core/error.h"
#include "engine/graph/dijkstra.h"

namespace byway::source {
namespace {

Forest shortest_path_tree(const Graph& graph, Vertex source) {
  if (source >= graph.vertex_count()) throw UsageError("--scheme source needs --source ID, a vertex of the graph");
  const ShortestPaths paths = dijkstra(graph, source);
  return Forest::from_parents(paths.settled, paths.parent, paths.distance);
}

/// Schäffer's ranking, bottom up. A rank shows from a subtree if nothing higher lies between it and the subtree's root.
/// A vertex takes the least rank that does not show below it, above all those that show from two of its children.
std::vector<std::uint8_t> rank_vertices(const Forest& tree) {
  std::vector<std::uint8_t> ranks(tree.size());
  std::vector<std::uint64_t> showing(tree.size());
  std::vector<std::uint64_t> showing_twice(tree.size());
  for (Vertex v = tree.size(); v-- > 0;) {
    const auto least = static_cast<int>(std::bit_width(showing_twice[v]));
    const int rank = least + std::countr_one(showing[v] >> least);
    ranks[v] = static_cast<std::uint8_t>(rank);
    if (v == 0) break;
    const std::uint64_t shown = (showing[v] >> rank | 1) << rank;
    showing_twice[tree.parent[v]] |= showing[tree.parent[v]] & shown;
    showing[tree.parent[v]] |= shown;
  }
  return ranks;
}

}  // namespace

SourceTree::SourceTree(const Graph& graph, Vertex source)
    : Forest(shortest_path_tree(graph, source)), depth(size()), rank(rank_vertices(*this)) {
  std::vector<Arc> arcs;
  for (Vertex tail = 0; tail < size(); ++tail) {
    if (tail > 0) depth[tail] = depth[parent[tail]] + 1;
    for (const ArcIndex a : graph.arcs_from(vertex[tail])) {
      const Vertex head = number[graph.head[a]];
      if (parent[head] != tail) arcs.push_back({tail, head, distance[tail] + graph.weight[a] - distance[head]});
    }
  }
  non_tree = Graph::from_arcs(size(), arcs).simplified();
}

Graph SourceTree::pivots_below() const {
  std::vector<Arc> arcs;
  for (Vertex pivot = 1; pivot < size(); ++pivot) {
    for (Vertex x = parent[pivot]; x != kNoVertex && rank[x] < rank[pivot]; x = parent[x])
      arcs.push_back({x, pivot, 0});
  }
  return Graph::from_arcs(size(), arcs);
}

}  // namespace byway::source
