// Graphs and closures for the seeded tests of `cells`.
#pragma once

#include <array>

#include "tests/support/graphs.h"
#include "tests/support/reference.h"

namespace byway::test {

inline void add_scattered(const Graph& graph, int count, Random& random, Failures& failures) {
  for (; count > 0; --count) {
    if (random.chance(0.5) || graph.arc_count() == 0) {
      failures.vertices.insert(random.below(graph.vertex_count()));
    } else {
      failures.arcs.insert(random.below(graph.arc_count()));
    }
  }
}

/// A grid with a tenth of its arcs missing, a few parallel ones and, unless symmetric, different weights each way.
inline Graph town(Vertex side, bool symmetric, Distance heaviest, Random& random) {
  const Graph full = grid(side, side);
  std::vector<Arc> arcs;
  for (Vertex u = 0; u < full.vertex_count(); ++u) {
    for (const ArcIndex a : full.arcs_from(u)) {
      if (symmetric && full.head[a] < u) continue;
      for (int copies = random.chance(0.1) ? 0 : random.chance(0.05) ? 2 : 1; copies > 0; --copies) {
        arcs.push_back({u, full.head[a], random.below(heaviest + 1)});
      }
    }
  }
  return symmetric ? two_way(full.vertex_count(), arcs) : Graph::from_arcs(full.vertex_count(), arcs);
}

inline Graph seeded_graph(std::uint64_t seed, Random& random) {
  constexpr std::array<Distance, 5> kHeaviest{1, 20, 30'000, 200'000'000, Distance{1} << 45};
  const bool symmetric = seed % 2 == 0;
  const Distance heaviest = kHeaviest[seed % kHeaviest.size()];
  if (seed % 3 == 0) return town(8 + random.below(25U), symmetric, heaviest, random);
  return awkward_graph(1 + random.below(500U), symmetric, heaviest, random);
}

}  // namespace byway::test
