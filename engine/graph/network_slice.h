// One rank's part of a network that no rank holds whole.
#pragma once

#include "engine/graph/network.h"
#include "engine/parallel/growing_array.h"
#include "engine/parallel/team.h"

namespace byway {

/// Vertices, edge ids and way ids are each dealt out in the even runs of `Team::share_of`. A process on its own holds
/// the whole network.
struct NetworkSlice {
  /// Its vertex i is vertex `first + i` of the whole, with the arcs that leave it. Heads, edges and ways are numbered
  /// as in the whole. Each `Names` has this rank's run of the ids, in the kind that the whole would have.
  Network held;
  Vertex first = 0;

  // Of the whole, and so the same on every rank; as are `held.units` and `held.is_map`.
  Vertex vertex_count = 0;
  ArcIndex arc_count = 0;
  std::uint32_t edge_count = 0;
  std::uint32_t way_count = 0;
  bool has_coordinates = false;

  /// Collective. Any rank may bring any arcs, and each brings its run of the ids. All throw alike if the weights are so
  /// large that a path could reach `kPathLimit`.
  static NetworkSlice from_arcs(const Team& team, GrowingArray<InputArc> arcs, Names vertex_names, Names edge_names,
                                Names way_names = {});

  /// This rank's part of a network that every rank holds. It sends nothing.
  static NetworkSlice of(Network whole, const Team& team);

  /// Collective: deals out the network of rank 0.
  static NetworkSlice scatter(Network whole, const Team& team);

  /// Collective: the whole network, on every rank.
  Network gather(const Team& team) &&;

  /// Collective: `Network::fingerprint` of the whole.
  std::uint64_t fingerprint(const Team& team) const;
};

/// Collective: this rank's part of the whole's `first_out`. The last rank has the closing offset.
std::vector<ArcIndex> offsets_in_whole(const Graph& held, const Team& team);

/// This rank's run of the `count` ids from `first` on.
Names run_of_range(std::int64_t first, std::uint32_t count, const Team& team);

/// `Names::first` of the whole, which has `count` ids.
std::int64_t first_id_of_whole(const Names& run, std::uint32_t count, const Team& team);

/// Collective: this rank's part of the whole's `Names::text_ends`.
std::vector<std::uint64_t> text_ends_in_whole(const Names& run, const Team& team);

}  // namespace byway
