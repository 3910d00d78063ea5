// Distances with nothing closed: one scan of two hub rows for each pair.
#pragma once

#include <array>
#include <span>

#include "engine/labels/labels.h"
#include "engine/schemes/cells/query/view.h"

namespace byway::cells {

/// As many as a group of queries has, when each runs between two roads.
inline constexpr std::size_t kPairsTogether = 4 * kQueriesTogether;

/// For at most `kPairsTogether` of anything that has a `source` and a `target`. They take each step together, so that
/// their cache misses overlap.
template <class Pair>
void scan_open_roads(const View& view, std::span<const Pair> pairs, std::span<Distance> results) {
  const auto& [outward, inward] = view.rows;
  for (const Pair& pair : pairs) {
    outward.start.prefetch(pair.source);
    inward.start.prefetch(pair.target);
  }
  std::array<std::uint32_t, kPairsTogether> common_hubs;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  for (std::size_t i = 0; i < pairs.size(); ++i) common_hubs[i] = view.common_hubs(pairs[i].source, pairs[i].target);
  for (const Pair& pair : pairs) {
    outward.prefetch_page(pair.source);
    inward.prefetch_page(pair.target);
  }
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    outward.prefetch(pairs[i].source, common_hubs[i]);
    inward.prefetch(pairs[i].target, common_hubs[i]);
  }
  for (std::size_t i = 0; i < pairs.size(); ++i)
    results[i] =
        view.scan(kForward, outward.start_of(pairs[i].source), inward.start_of(pairs[i].target), common_hubs[i]);
}

/// The least over each query's sources and targets, whatever its closures.
void scan_open_roads_between(const View& view, std::span<const WideQuery> queries, std::span<Distance> results);

}  // namespace byway::cells
