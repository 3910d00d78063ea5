// An undirected graph whose nodes are dealt out to the ranks in runs: the network's shape, or a contraction of it.
#pragma once

#include <functional>
#include <ranges>

#include "engine/graph/network_slice.h"
#include "engine/parallel/halo.h"

namespace byway::separators {

template <class Body>
void for_each_node(Vertex count, const Body& body) {
  for_each_index(count, [&](std::size_t node) { body(static_cast<Vertex>(node)); });
}

/// A node's edges are in the order of their other ends' numbers. It has no loops and no parallel edges.
struct SpreadGraph {
  Runs runs;
  Buffer<ArcIndex> first_edge;
  Buffer<Vertex> neighbour;        ///< Slots of `halo`.
  Buffer<std::uint32_t> capacity;  ///< How many edges of the network's shape each stands for. Empty if all are 1.
  Buffer<Vertex> size;             ///< How many vertices each slot stands for. Likewise.
  Halo halo;

  /// The edges of some consecutive nodes, which name their neighbours by number.
  struct Rows {
    std::vector<ArcIndex> ends;
    std::vector<Vertex> neighbour;
    std::vector<std::uint32_t> capacity;

    void end_row() { ends.push_back(static_cast<ArcIndex>(neighbour.size())); }
  };

  /// Collective. `fill` is called on any thread, with runs of this rank's nodes.
  static SpreadGraph from_rows(const Team& team, Runs runs, const std::function<void(Share nodes, Rows&)>& fill);

  Vertex held() const { return runs.held(); }
  auto edges_of(Vertex node) const { return std::views::iota(first_edge[node], first_edge[node + 1]); }
  std::uint32_t capacity_of(ArcIndex edge) const { return capacity.empty() ? 1 : capacity[edge]; }
  Vertex size_of(Vertex slot) const { return size.empty() ? 1 : size[slot]; }
};

struct NetworkShape {
  SpreadGraph graph;
  bool symmetric;  ///< Whether the lightest arc between any two vertices weighs the same in both directions.
};

/// Collective. Two vertices are neighbours if an arc joins them either way.
NetworkShape shape_of(const NetworkSlice& network, const Team& team);

}  // namespace byway::separators
