// The rows and the names of the scheme's arrays, which docs/schemes/planar.md describes.
#pragma once

#include <array>
#include <cstdint>
#include <limits>

#include "engine/core/types.h"

namespace byway::planar {

/// A vertex's number when the tails are listed in the pre-order of their regions, each from its top down. Every vertex
/// lies on one tail, and every cluster is a run of places.
using Place = std::uint32_t;
inline constexpr Place kNoPlace = std::numeric_limits<Place>::max();

using RegionIndex = std::uint32_t;
inline constexpr RegionIndex kNoRegion = std::numeric_limits<RegionIndex>::max();

/// Numbers the pairs of a region and one of its members.
using Slot = std::uint32_t;

/// Where a connection ends, within its region: the vertices of the two tails in order, and then the apices.
using Portal = std::uint32_t;

struct Position {
  using Element = std::uint64_t;
  std::uint64_t tail;  ///< The place of the tail's top.
  Distance depth;      ///< In the shortest-path tree, so that differences are distances along the tail.
};

struct Region {
  using Element = std::uint32_t;
  std::uint32_t level = 0;
  Place first_place = 0;
  std::array<std::uint32_t, 2> tail_sizes{};
  std::array<RegionIndex, 2> children{kNoRegion, kNoRegion};
  std::uint32_t first_apex = 0;
  std::uint32_t apex_count = 0;
  Slot first_apex_slot = 0;
  std::uint32_t first_link = 0;
  std::uint32_t link_count = 0;

  Portal tail_begin(int tail) const { return tail == 0 ? 0 : tail_sizes[0]; }
  Portal tail_end(int tail) const { return tail_begin(tail) + tail_sizes[tail]; }
  int tail_of(Portal portal) const { return portal < tail_sizes[0] ? 0 : 1; }
  Portal first_apex_portal() const { return tail_end(1); }
};

/// An edge of the graph that lies on no tail. Exactly one region lists it.
struct Link {
  using Element = std::uint64_t;
  std::uint64_t from;
  std::uint64_t to;
  Distance weight;
};

/// A region that holds a vertex other than as an apex.
struct Membership {
  using Element = std::uint32_t;
  RegionIndex region;
  Slot slot;
};

/// The addresses of a vertex's subtree in the tree of one portal: the members whose connections pass through it. They
/// are kept modulo 2^16, so in a larger tree a span may also hold addresses from outside the subtree.
struct Span {
  using Element = std::uint32_t;
  static constexpr std::uint16_t kEverything = std::numeric_limits<std::uint16_t>::max();

  std::uint16_t first;
  std::uint16_t count;

  static Span of(std::uint32_t address, std::uint32_t size) {
    return {static_cast<std::uint16_t>(address), size < kEverything ? static_cast<std::uint16_t>(size) : kEverything};
  }
  bool holds(std::uint64_t address) const {
    return count == kEverything || static_cast<std::uint16_t>(address - first) < count;
  }
};

namespace array_names {
inline constexpr const char* kTolerances = "labels/tolerances";
inline constexpr const char* kPlaceOf = "labels/place_of";
inline constexpr const char* kVertexAt = "labels/vertex_at";
inline constexpr const char* kPositions = "labels/positions";
inline constexpr const char* kRegions = "labels/regions";
inline constexpr const char* kApices = "labels/apices";
inline constexpr const char* kLinks = "labels/links";
inline constexpr const char* kMembershipFirst = "labels/membership_first";
inline constexpr const char* kMemberships = "labels/memberships";
inline constexpr const char* kConnectionFirst = "labels/connection_first";
inline constexpr const char* kConnectionPortal = "labels/connection_portal";
inline constexpr const char* kConnectionLength = "labels/connection_length";

// Files of the first release have no spans, and the other three only with routing.
inline constexpr const char* kConnectionAddress = "labels/connection_address";
inline constexpr const char* kRelayFirst = "labels/relay_first";
inline constexpr const char* kRelayPortal = "labels/relay_portal";
inline constexpr const char* kRelaySpan = "labels/relay_span";

// The rest exist only with routing.
inline constexpr const char* kPortFirst = "labels/port_first";
inline constexpr const char* kPortHead = "labels/port_head";
inline constexpr const char* kPortWeight = "labels/port_weight";
inline constexpr const char* kRelayInward = "labels/relay_inward";
inline constexpr const char* kRelayOutward = "labels/relay_outward";
inline constexpr const char* kForkFirst = "labels/fork_first";
inline constexpr const char* kForkPortal = "labels/fork_portal";
inline constexpr const char* kForkAddress = "labels/fork_address";
inline constexpr const char* kForkPort = "labels/fork_port";
}  // namespace array_names

}  // namespace byway::planar
