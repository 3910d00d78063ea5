// The hierarchy of nets (section 2.1). The points of level k are at least 2^k apart, every vertex is within 2^k − 1 of
// one, and they include the points of level k + 1.
#pragma once

#include <vector>

#include "engine/graph/graph.h"
#include "engine/parallel/team.h"
#include "engine/schemes/nets/layout.h"

namespace byway::nets {

struct Net {
  std::vector<Vertex> vertex;           ///< Of each point.
  std::vector<StandIn> stand_in;        ///< Of each vertex in this rank's share.
  std::vector<PointIndex> first_child;  ///< One more than there are points; empty on level 0.
};

struct Hierarchy {
  Hops diameter_bound = 0;  ///< No finite distance is larger. At most twice the diameter.
  std::vector<Net> nets;    ///< From all vertices up to one point for each component.

  /// Collective. Takes a symmetric graph and ignores its weights. The nets do not depend on the ranks or threads.
  static Hierarchy of(const Graph& graph, const Team& team = {});

  /// The base-2 logarithm of the largest factor by which a net outnumbers the next: how many balls of one radius
  /// it takes, on average, to replace a ball of twice that radius.
  double doubling_dimension() const;
};

}  // namespace byway::nets
