// The interior of a cell that has yet to be cut, known by its clusters. It is small enough to travel between ranks.
#pragma once

#include <numeric>

#include "engine/parallel/team.h"
#include "engine/separators/coarsening/clustering.h"

namespace byway::separators {

/// A node stands for those vertices of its cluster that are in the piece.
struct Piece : CoarseGraph {
  std::vector<Vertex> absent;  ///< The seats of its clusters' other vertices, ascending.

  Vertex node_count() const { return shape.size(); }
  Vertex vertex_count() const { return std::accumulate(size.begin(), size.end(), Vertex{0}); }

  /// For each edge, the same edge from its other end.
  std::vector<ArcIndex> opposite_edges() const;

  Bytes serialize() const;
  static Piece parse(std::span<const std::byte> bytes);
};

}  // namespace byway::separators
