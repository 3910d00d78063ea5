#include "engine/schemes/planar/spanning_trees.h"

namespace byway::planar {
namespace {

void regrow_last_tree(const Graph& graph, Vertex root, ShortestPathForest& forest) {
  for (; forest.settled.size() > forest.component_first.back(); forest.settled.pop_back()) {
    forest.distance[forest.settled.back()] = kUnreachable;
  }
  forest.grow(graph, root);
}

}  // namespace

ShortestPathForest::ShortestPathForest(const Graph& graph) : ShortestPaths(graph.vertex_count()), component_first{0} {
  for (Vertex start = 0; start < graph.vertex_count(); ++start) {
    if (distance[start] != kUnreachable) continue;
    // Halfway between two far-apart vertices, the root paths are short.
    grow(graph, start);
    regrow_last_tree(graph, settled.back(), *this);
    Vertex middle = settled.back();
    while (distance[middle] > distance[settled.back()] / 2) middle = parent[middle];
    regrow_last_tree(graph, middle, *this);
    component_first.push_back(static_cast<Vertex>(settled.size()));
  }
}

void ShortestPathForest::broadcast(const Team& team, int root) {
  team.broadcast(distance, root);
  team.broadcast(parent, root);
  team.broadcast(settled, root);
  team.broadcast(component_first, root);
}

DualForest::DualForest(const Graph& graph, const Embedding& embedding, const ShortestPathForest& forest)
    : component_first{0}, triangle_of(graph.vertex_count()) {
  std::vector<ArcIndex> previous_on_face(graph.arc_count());
  std::vector<ArcIndex> arc_to_corner(embedding.face_count);  // The spoke at its head is the one in T.
  for (ArcIndex arc = 0; arc < graph.arc_count(); ++arc) {
    previous_on_face[embedding.next_on_face(arc)] = arc;
    arc_to_corner[embedding.face[arc]] = arc;
  }

  std::vector<bool> found(graph.arc_count());
  std::vector<std::pair<ArcIndex, Triangle>> stack;
  const auto find = [&](ArcIndex arc, Triangle triangle) {
    if (!found[arc]) stack.emplace_back(arc, triangle);
    found[arc] = true;
  };
  for (std::size_t component = 0; component + 1 < forest.component_first.size(); ++component) {
    const Vertex root = forest.settled[forest.component_first[component]];
    if (!graph.arcs_from(root).empty()) find(graph.first_out[root], {0, root, root, false});
    while (!stack.empty()) {
      const auto [arc, triangle] = stack.back();
      stack.pop_back();
      const auto index = static_cast<std::uint32_t>(triangles.size());
      triangles.push_back(triangle);
      const Vertex tail = graph.head[embedding.reverse[arc]];
      const Vertex head = graph.head[arc];
      triangle_of[tail] = index;

      const ArcIndex last = arc_to_corner[embedding.face[arc]];
      if (arc != last) find(embedding.next_on_face(arc), {index, head, graph.head[last], false});
      if (previous_on_face[arc] != last) find(previous_on_face[arc], {index, tail, graph.head[last], false});
      const bool in_tree = forest.parent[tail] == head || forest.parent[head] == tail;
      if (!in_tree) find(embedding.reverse[arc], {index, tail, head, true});
    }
    component_first.push_back(static_cast<std::uint32_t>(triangles.size()));
  }
}

}  // namespace byway::planar
