// The vertices of each cluster with their edges, kept by one rank for whichever rank refines a cut through it.
#pragma once

#include "engine/parallel/groups.h"
#include "engine/separators/coarsening/clustering.h"

namespace byway::separators {

/// It knows vertices by their seats: their places in the order of the clusters, and within a cluster of the ids.
class ClusterStore {
 public:
  /// Collective.
  ClusterStore(const SpreadGraph& graph, const Clustering& clustering, Team team);

  Vertex first_seat(Vertex cluster) const { return first_seat_[cluster]; }
  Vertex end_seat(Vertex cluster) const { return first_seat_[cluster + 1]; }

  /// Collective: makes these clusters readable here, in place of those that were.
  void fetch(std::vector<Vertex> clusters);

  /// Calls `visit(id, neighbours' seats)` with each vertex of a fetched cluster, in order. Thread-safe.
  template <class Visit>
  void for_each_vertex(Vertex cluster, const Visit& visit) const {
    for (const Groups::Segment& segment : (owners_[cluster] == team_.rank() ? own_ : fetched_).segments(cluster)) {
      for (Words rest = segment.words; !rest.empty(); rest = rest.subspan(2 + std::size_t{rest[1]}))
        visit(rest[0], rest.subspan(2, rest[1]));
    }
  }

  /// The seats from `begin` up to `end`, which lie in one cluster, have `mark`.
  struct MarkedSeats {
    Vertex begin;
    Vertex end;
    std::uint32_t mark;
  };

  /// Collective: the mark of each vertex that this rank holds of the graph, or `kNoVertex` if no rank gave it one.
  Buffer<std::uint32_t> marks_of_vertices(std::span<const MarkedSeats> marked) &&;

 private:
  Team team_;
  std::vector<Vertex> first_seat_;
  std::vector<int> owners_;
  Runs seat_runs_;
  Buffer<Vertex> seat_of_;
  Groups own_;
  Groups fetched_;
};

}  // namespace byway::separators
