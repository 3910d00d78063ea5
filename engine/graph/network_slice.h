// One rank's part of a network that no rank holds whole.
#pragma once

#include "engine/graph/network.h"
#include "engine/parallel/team.h"

namespace byway {

/// Vertices, edge ids and way ids are each dealt out in the even runs of `Team::share_of`. A process on its own holds
/// the whole network.
struct NetworkSlice {
  /// Its vertex i is vertex `first + i` of the whole, with the arcs that leave it. Heads, edges and ways are numbered
  /// as in the whole. Each `Names` has this rank's run of the ids, in the kind that the whole would have.
  Network held;
  Vertex first = 0;

  // Of the whole, and so the same on every rank; as is `held.units`.
  Vertex vertex_count = 0;
  ArcIndex arc_count = 0;
  std::uint32_t edge_count = 0;
  std::uint32_t way_count = 0;
  bool has_coordinates = false;

  /// This rank's part of a network that every rank holds. It sends nothing.
  static NetworkSlice of(Network whole, const Team& team);

  /// Collective: deals out the network of rank 0.
  static NetworkSlice scatter(Network whole, const Team& team);

  /// Collective: the whole network, on every rank.
  Network gather(const Team& team) &&;

  /// Collective: `Network::fingerprint` of the whole.
  std::uint64_t fingerprint(const Team& team) const;
};

}  // namespace byway
