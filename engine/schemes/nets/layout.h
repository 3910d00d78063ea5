// The rows and names of the stored arrays, after Abraham, Chechik, Gavoille and Peleg, "Forbidden-set distance labels
// for graphs of bounded doubling dimension". docs/schemes/nets.md describes them and proves the guarantee.
#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>

#include "engine/core/types.h"

namespace byway::nets {

/// A distance in the hop metric of the intact graph.
using Hops = std::uint32_t;

/// A point's place in the net of one level. The children of a point are consecutive in the level below, itself first.
using PointIndex = std::uint32_t;

/// The radii of one level.
struct Scale {
  using Element = Hops;
  Hops cover;       ///< ρ: every vertex has a point this near.
  Hops edge_limit;  ///< λ: no edge of the level graph is longer.
  Hops zone;        ///< A label holds the children, and their edges, of the points this near to its stand-in.
  Hops ball;        ///< A point stores its distance to the points this near.
};

/// The point of one level that is nearest to a vertex.
struct StandIn {
  using Element = std::uint32_t;
  PointIndex point;
  Hops offset;
};

/// A one-way edge of a level graph. It stands for every shortest path between its ends.
struct LevelEdge {
  using Element = std::uint32_t;
  PointIndex head;
  Hops length;
};

/// An entry of a routing table: the neighbour that is one hop nearer to `target`.
struct Port {
  using Element = Vertex;
  Vertex target;
  Vertex next;
};

inline constexpr const char* kScales = "labels/scales";
inline constexpr const char* kStandIns = "labels/stand_ins";
inline constexpr const char* kFirstPort = "labels/first_port";
inline constexpr const char* kPorts = "labels/ports";
inline constexpr const char* kDoublingDimension = "doubling_dimension";

/// The property that counts a level's packed edges.
inline std::string edge_count_property(std::size_t level) { return fmt::format("level{}_edge_count", level); }

inline std::string level_array(std::size_t level, std::string_view name) {
  return fmt::format("labels/level{}_{}", level, name);
}

}  // namespace byway::nets
