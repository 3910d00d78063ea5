// The distance from a vertex to every point of a tail, as its cover tells it.
#pragma once

#include <algorithm>
#include <vector>

#include "engine/core/types.h"

namespace byway::planar {

/// The way to a point of a tail at `depth`, through a connection that has a `depth` and a `length`.
template <class Connection>
Distance length_through(const Connection& connection, Distance depth) {
  return connection.length + (depth > connection.depth ? depth - connection.depth : connection.depth - depth);
}

/// Of connections in order of depth, drops each that another one and a walk along the tail match. The best way to any
/// point is then through the last connection before it or the first one after it.
template <class Connection>
void drop_dominated(std::vector<Connection>& connections) {
  std::size_t kept = 0;
  for (const Connection& next : connections) {
    if (kept > 0 && length_through(connections[kept - 1], next.depth) <= next.length) continue;
    while (kept > 0 && length_through(next, connections[kept - 1].depth) <= connections[kept - 1].length) --kept;
    connections[kept++] = next;
  }
  connections.resize(kept);
}

struct TailDistance {
  struct Connection {
    Distance depth;
    Distance length;
  };

  std::vector<Connection> connections;  ///< In order of depth, and none dominated.

  Distance at(Distance depth) const {
    const auto after = std::ranges::lower_bound(connections, depth, {}, &Connection::depth);
    const Distance from_below = after == connections.end() ? kUnreachable : length_through(*after, depth);
    return after == connections.begin() ? from_below : std::min(from_below, length_through(*(after - 1), depth));
  }
};

}  // namespace byway::planar
