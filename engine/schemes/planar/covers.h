// The connections of one region: each member's epsilon-cover of each tail (section 9), and the bridges between apices.
#pragma once

#include <vector>

#include "engine/schemes/planar/region_graph.h"
#include "engine/schemes/planar/tolerances.h"

namespace byway::planar {

/// A path from a member through the inner part to a portal.
struct Connection {
  Member member;
  Portal portal;
  Distance length;
  std::uint32_t sweep;        ///< The one that found it.
  std::uint32_t address = 0;  ///< Of the member in the portal's routing tree.
};

/// Connections with the sweeps that hold their paths.
struct SweptConnections {
  std::vector<Sweep> sweeps;
  std::vector<Connection> connections;
};

/// For the tail of the portals from `begin` up to `end`. `positions` starts at the region's first place.
///
/// Thorup's divide and conquer: sweep from a few points of the tail, and refine each interval between them only among
/// the members for which its ends may not be good enough. Each member then keeps the fewest connections that suffice.
SweptConnections cover_tail(const RegionGraph& region, std::span<const Position> positions, Portal begin, Portal end,
                            const Tolerances& tolerances, Sweeper& sweeper);

/// An exact connection from each apex to each earlier apex that the inner part joins it to.
SweptConnections bridge_apices(const RegionGraph& region, Portal first_apex_portal, Sweeper& sweeper);

}  // namespace byway::planar
