#include "engine/graph/generators/lower_bound_family.h"

#include "engine/core/error.h"
#include "engine/core/random.h"

namespace byway {

Network lower_bound_family(Vertex vertex_count, std::uint64_t seed) {
  constexpr Vertex kLongestChain = 16;  // Keeps the weights below 2^31.
  if (vertex_count < 2) throw UsageError("this family needs at least 2 vertices, not {}", vertex_count);
  const Vertex chain = std::min(kLongestChain, vertex_count / 2);
  Random random(seed);
  std::vector<Arc> arcs;
  arcs.reserve(narrow<ArcIndex>(std::uint64_t{chain} * (vertex_count - chain + 1)));
  Distance shortest = kLongestChain;  // The paths that leave the chain here are up to a quarter longer than this.
  for (Vertex exit = chain; exit-- > 0; shortest *= 3) {
    if (exit > 0) arcs.push_back({exit - 1, exit, 1});
    for (Vertex head = chain; head < vertex_count; ++head) {
      arcs.push_back({exit, head, shortest + random.below(shortest / 4) - exit});
    }
  }
  return Network::from_graph(Graph::from_arcs(vertex_count, arcs));
}

}  // namespace byway
