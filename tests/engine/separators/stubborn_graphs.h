// Graphs on which a plain matching of neighbours makes little progress, or whose ids say nothing of their shape.
#pragma once

#include <cmath>
#include <map>
#include <numeric>
#include <string>

#include "tests/support/graphs.h"

namespace byway::test {

inline Graph with_shuffled_ids(const Graph& graph) {
  std::vector<Vertex> id(graph.vertex_count());
  std::iota(id.begin(), id.end(), Vertex{0});
  Random(1).shuffle(id);
  std::vector<Arc> arcs;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) arcs.push_back({id[tail], id[graph.head[a]], graph.weight[a]});
  }
  return Graph::from_arcs(graph.vertex_count(), arcs);
}

/// By name. Each has about `size` vertices.
inline std::map<std::string, Graph> stubborn_graphs(Vertex size) {
  // Each vertex but the first has an edge to those that `others` gives, unless it is the vertex itself.
  const auto edges_to = [&](const auto&... others) {
    std::vector<Arc> edges;
    for (Vertex v = 1; v < size; ++v) {
      for (const Vertex other : {others(v)...}) {
        if (other != v) edges.push_back({v, other, 1 + v % 7});
      }
    }
    return edges;
  };
  const auto hub = [](Vertex /*v*/) { return Vertex{0}; };
  const auto previous = [](Vertex v) { return v - 1; };
  const auto side = static_cast<Vertex>(std::sqrt(size / 4));
  return {
      {"star", two_way(size, edges_to(hub))},
      {"one-way star", Graph::from_arcs(size, edges_to(hub))},
      {"two hubs", two_way(size, edges_to(hub, [&](Vertex /*v*/) { return size - 1; }))},
      {"star of stars",
       with_shuffled_ids(two_way(size, edges_to([](Vertex v) { return v % 150 == 0 ? 0 : v - v % 150; })))},
      {"wheel", two_way(size, edges_to(hub, previous))},
      {"path", two_way(size, edges_to(previous))},
      {"shuffled one-way path", with_shuffled_ids(Graph::from_arcs(size, edges_to(previous)))},
      {"isolated vertices", Graph::from_arcs(size, std::vector<Arc>())},
      {"small components", with_shuffled_ids(two_way(size, edges_to([](Vertex v) { return v % 3 == 0 ? v : v - 1; })))},
      {"shuffled grid", with_shuffled_ids(grid(side, 4 * side, 9, 1))},
  };
}

}  // namespace byway::test
