#include "engine/graph/forest.h"

namespace byway {

Forest Forest::from_parents(std::span<const Vertex> top_down, std::span<const Vertex> parents,
                            std::span<const Distance> distances) {
  std::vector<Vertex> sizes(parents.size(), 1);
  std::vector<Vertex> largest_child(parents.size(), kNoVertex);
  for (std::size_t i = top_down.size(); i-- > 0;) {
    const Vertex v = top_down[i];
    if (parents[v] == kNoVertex) continue;
    sizes[parents[v]] += sizes[v];
    Vertex& largest = largest_child[parents[v]];
    if (largest == kNoVertex || sizes[v] >= sizes[largest]) largest = v;
  }

  Forest forest;
  forest.number.assign(parents.size(), kNoVertex);
  for (auto* array : {&forest.vertex, &forest.parent, &forest.end}) array->resize(top_down.size(), kNoVertex);
  forest.distance.resize(top_down.size());
  Vertex next_root = 0;
  for (const Vertex v : top_down) {
    // While a vertex's children are being numbered, its `end` is the next free number after its largest child.
    const Vertex parent = parents[v] == kNoVertex ? kNoVertex : forest.number[parents[v]];
    Vertex number = parent + 1;
    if (parent == kNoVertex || largest_child[parents[v]] != v) {
      Vertex& next_free = parent == kNoVertex ? next_root : forest.end[parent];
      number = next_free;
      next_free += sizes[v];
    }
    forest.number[v] = number;
    forest.vertex[number] = v;
    forest.parent[number] = parent;
    forest.end[number] = number + 1 + (largest_child[v] == kNoVertex ? 0 : sizes[largest_child[v]]);
    forest.distance[number] = distances[v];
  }
  return forest;
}

}  // namespace byway
