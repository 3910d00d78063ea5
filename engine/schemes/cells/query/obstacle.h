// An obstacle is a closure as one query sees it: with its distances from the source and to the target.
#pragma once

#include <array>
#include <span>

#include "engine/schemes/cells/format.h"

namespace byway::cells {

/// The arrays are indexed by the direction of a search. All distances are those of the graph without closures.
struct Obstacle {
  Distance through = 0;                ///< The shortest trip from s to t that passes it.
  std::array<Vertex, 2> ends{};        ///< The end that the search meets first: a link's tail, then its head.
  Distance weight = 0;                 ///< 0 for a vertex.
  std::array<Distance, 2> approach{};  ///< From s to the first end, and from the second end to t.

  std::array<std::uint32_t, 2> common_hubs{};  ///< Of s and the first end, and of the second end and t.

  bool is_vertex() const { return ends[0] == ends[1]; }
};

/// The least `approach` in each direction.
inline std::array<Distance, 2> nearest_approaches(std::span<const Obstacle> obstacles) {
  std::array<Distance, 2> nearest{kUnreachable, kUnreachable};
  for (const Obstacle& obstacle : obstacles) {
    nearest = {std::min(nearest[0], obstacle.approach[0]), std::min(nearest[1], obstacle.approach[1])};
  }
  return nearest;
}

}  // namespace byway::cells
