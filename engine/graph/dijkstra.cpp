#include "engine/graph/dijkstra.h"

#include <queue>

#include "engine/parallel/interrupt.h"

namespace byway {

void ShortestPaths::grow(const Graph& graph, Vertex source, const Closures& closures) {
  constexpr std::size_t kVerticesBetweenPolls = 4096;
  std::priority_queue<std::pair<Distance, Vertex>, std::vector<std::pair<Distance, Vertex>>, std::greater<>> waiting;
  const auto reach = [&](Vertex v, Vertex from, Distance length) {
    if (length >= distance[v] || closures.closes(v)) return;
    distance[v] = length;
    parent[v] = from;
    waiting.emplace(length, v);
  };
  reach(source, kNoVertex, 0);
  while (!waiting.empty()) {
    const auto [length, v] = waiting.top();
    waiting.pop();
    if (length != distance[v]) continue;
    settled.push_back(v);
    if (settled.size() % kVerticesBetweenPolls == 0) poll_interrupt();
    for (const ArcIndex a : graph.arcs_from(v)) {
      reach(graph.head[a], v, add(length, closures.weight_of(v, graph.head[a], graph.weight[a])));
    }
  }
}

ShortestPaths dijkstra(const Graph& graph, Vertex source, const Closures& closures) {
  ShortestPaths paths(graph.vertex_count());
  paths.grow(graph, source, closures);
  return paths;
}

}  // namespace byway
