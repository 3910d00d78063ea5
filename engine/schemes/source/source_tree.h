// The shortest-path tree T of Baswana, Choudhary, Hussain and Roditty, section 2, and the rest of the graph as seen
// from it. Here and in everything built on it, a vertex goes by its preorder number.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/graph/forest.h"
#include "engine/graph/graph.h"

namespace byway::source {

struct SourceTree : Forest {
  /// Spans the vertices that `source` reaches. Throws `UsageError` if it is not a vertex.
  SourceTree(const Graph& graph, Vertex source);

  std::vector<std::uint32_t> depth;

  /// As in a centroid decomposition, every tree path has exactly one vertex of highest rank, its pivot. Ranks are at
  /// most log2 n.
  std::vector<std::uint8_t> rank;

  /// The lightest arcs between vertices that T does not join that way, with the reduced weights wt*.
  Graph non_tree;

  Distance true_weight(Vertex tail, Vertex head) const {
    return non_tree.lightest(tail, head) + distance[head] - distance[tail];
  }

  /// Arcs from each vertex x to every descendant c that is the pivot of the path from x to c; at most one for a rank.
  Graph pivots_below() const;
};

}  // namespace byway::source
