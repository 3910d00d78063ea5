// What a map says of its roads besides their arcs. None of it changes a distance between two vertices.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/graph/names.h"

namespace byway {

struct Point {
  using Element = std::int32_t;
  std::int32_t x;  ///< Longitude, if geographic.
  std::int32_t y;  ///< Latitude, if geographic.
};

/// An array that would say nothing is empty. In a slice, each has this rank's run of the ways, edges or names.
struct RoadDetails {
  enum KindBit : std::uint8_t { kBridge = 1, kTunnel = 2, kFerry = 4 };

  bool are_by_way = false;  ///< Whether `kinds` and `streets` have a row for each way, or else for each edge.
  std::vector<std::uint8_t> kinds;
  std::vector<std::uint32_t> streets;  ///< Indexes into `street_names`.
  Names street_names;                  ///< Texts. A road without a name has the empty one.

  std::vector<std::uint32_t> shape_sizes;  ///< For each edge, how many points lie between its ends.
  std::vector<Point> shape_points;         ///< Edge after edge, each from its lower vertex to its higher.

  /// Where each edge's points start, and one more.
  std::vector<std::uint64_t> shape_starts() const {
    std::vector<std::uint64_t> starts{0};
    for (const std::uint32_t size : shape_sizes) starts.push_back(starts.back() + size);
    return starts;
  }
};

}  // namespace byway
