#include "engine/schemes/cells/query/open_roads.h"

namespace byway::cells {

void scan_open_roads_between(const View& view, std::span<const WideQuery> queries, std::span<Distance> results) {
  struct Pair {
    Vertex source;
    Vertex target;
    Distance offset;
    Distance* least;
  };
  std::array<Pair, kPairsTogether> pairs;          // NOLINT(cppcoreguidelines-pro-type-member-init)
  std::array<Distance, kPairsTogether> distances;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  std::size_t count = 0;
  const auto scan = [&] {
    scan_open_roads<Pair>(view, std::span(pairs).first(count), distances);
    for (std::size_t i = 0; i < count; ++i) *pairs[i].least = std::min(*pairs[i].least, distances[i] + pairs[i].offset);
    count = 0;
  };
  for (std::size_t i = 0; i < queries.size(); ++i) {
    results[i] = kUnreachable;
    for (const Terminal& source : queries[i].sources) {
      for (const Terminal& target : queries[i].targets) {
        pairs[count++] = {source.vertex, target.vertex, add(source.offset, target.offset), &results[i]};
        if (count == pairs.size()) scan();
      }
    }
  }
  scan();
}

}  // namespace byway::cells
