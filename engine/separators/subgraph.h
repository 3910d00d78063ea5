// The undirected, unweighted shape of a part of the network: all that separators depend on.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/graph/graph.h"

namespace byway::separators {

enum Side : std::uint8_t { kLeft, kRight, kSeparator };

constexpr Side other_side(Side side) { return side == kLeft ? kRight : kLeft; }

/// Vertices are numbered from 0 within the subgraph. It has no loops and no parallel edges.
struct Subgraph {
  std::vector<Vertex> names;  ///< What the caller knows each vertex as.
  std::vector<ArcIndex> first_neighbour{0};
  std::vector<Vertex> neighbour;
  Vertex outlier = kNoVertex;  ///< A vertex near the rim, if one is known.

  /// Each vertex is named by its number in `graph`. `symmetric` promises that every arc has an opposite.
  static Subgraph of(const Graph& graph, bool symmetric);

  Vertex size() const { return static_cast<Vertex>(names.size()); }
  std::span<const Vertex> neighbours(Vertex v) const {
    return {neighbour.data() + first_neighbour[v], neighbour.data() + first_neighbour[v + 1]};
  }
};

/// No edge joins the left to the right.
struct Cut {
  std::vector<Side> sides;
  std::array<Vertex, 2> outliers{kNoVertex, kNoVertex};  ///< For each side, a vertex far from the separator.
};

struct Halves {
  std::vector<Vertex> separator;  ///< By name.
  std::array<Subgraph, 2> sides;
};

Halves split(const Subgraph& graph, const Cut& cut);

}  // namespace byway::separators
