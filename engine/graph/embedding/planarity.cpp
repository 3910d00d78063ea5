#include "engine/graph/embedding/planarity.h"

#include <lemon/planarity.h>
#include <lemon/smart_graph.h>

namespace byway {

Planarity test_planarity(std::uint32_t vertex_count,
                         const std::vector<std::pair<std::uint32_t, std::uint32_t>>& edges) {
  using lemon::SmartGraph;
  Planarity result;
  if (edges.empty()) return result;  // LEMON crashes on a graph of one vertex.

  SmartGraph graph;
  graph.reserveNode(static_cast<int>(vertex_count));
  graph.reserveEdge(static_cast<int>(edges.size()));
  for (std::uint32_t vertex = 0; vertex < vertex_count; ++vertex) graph.addNode();
  const auto node = [](std::uint32_t vertex) { return SmartGraph::nodeFromId(static_cast<int>(vertex)); };
  for (const auto& [first, second] : edges) graph.addEdge(node(first), node(second));

  lemon::PlanarEmbedding<SmartGraph> embedding(graph);
  result.planar = embedding.run();
  if (!result.planar) {
    for (std::uint32_t edge = 0; edge < edges.size(); ++edge) {
      if (embedding.kuratowski(SmartGraph::edgeFromId(static_cast<int>(edge)))) result.witness_edges.push_back(edge);
    }
    return result;
  }

  const auto dart_of = [&](SmartGraph::Arc arc) {
    const auto edge = static_cast<std::uint32_t>(SmartGraph::id(SmartGraph::Edge(arc)));
    return 2 * edge + (graph.source(arc) == node(edges[edge].first) ? 0 : 1);
  };
  result.next_dart.resize(2 * edges.size());
  for (SmartGraph::ArcIt arc(graph); arc != lemon::INVALID; ++arc) {
    result.next_dart[dart_of(arc)] = dart_of(embedding.next(arc));
  }
  return result;
}

}  // namespace byway
