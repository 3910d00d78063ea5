// The arrays of the `connectivity` scheme.
//
// A spanning tree is numbered in preorder along a tour that turns the way the embedding does. A corner is the angle
// between two neighbouring edges of a vertex, and its position is the count of vertices numbered when the tour passes
// it. A curve from one corner of a vertex to another crosses the tree path from s to t an odd number of times exactly
// when one of s and t has its number between the two positions.
#pragma once

#include <array>
#include <cstdint>

#include "engine/graph/forest.h"

namespace byway::connectivity {

inline constexpr const char* kVertex = "labels/vertex";
inline constexpr const char* kCorner = "labels/corner";
inline constexpr const char* kEdge = "labels/edge";
inline constexpr const char* kHubFace = "labels/hub_face";

using Face = std::uint32_t;

struct VertexRow {
  using Element = std::uint32_t;
  Vertex number;
  Vertex component;  ///< The number of its root.
  std::uint32_t first_corner;
  std::uint32_t corner_count;
  std::uint32_t first_edge;
  std::uint32_t edge_count;
};

/// A vertex lists all its corners, unless it is a hub: one of high degree.
struct Corner {
  using Element = std::uint32_t;
  Face face;
  Vertex position;
};

/// Stored with one of its ends, at most five with each.
struct Edge {
  using Element = std::uint32_t;
  Vertex other_end;
  Face left;
  Face right;
  Subtree below;  ///< Empty unless it is a tree edge.
};

struct HubCorner {
  Vertex hub = kNoVertex;
  Vertex position = 0;
};

/// The corners of a face that their hubs left to it. Such faces are numbered first, and a face's number is its row.
/// Of any two of these hubs, one lists the face all the same.
struct HubFace {
  using Element = std::uint32_t;
  static constexpr std::uint32_t kCapacity = 3;
  std::array<HubCorner, kCapacity> corners;
};

}  // namespace byway::connectivity
