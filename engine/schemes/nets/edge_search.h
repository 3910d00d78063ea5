// Chooses the edges that leave a point x, by a breadth-first search. Points are taken by distance. A point y gets an
// edge unless it is *served*: an earlier edge (x, z) has d(x, z) + d(z, y) ≤ d(x, y) + allowance(d(x, z)). By induction
// on the distance, edges then lead from x to each point within λ, by a path at most t times as long as the shortest.
#pragma once

#include <vector>

#include "engine/graph/graph.h"
#include "engine/schemes/nets/scales.h"

namespace byway::nets {

inline constexpr PointIndex kNotAPoint = std::numeric_limits<PointIndex>::max();

/// One thread's workspace, for any level.
class EdgeSearch {
 public:
  /// Keeps a reference to `graph`, which is symmetric. Its weights are ignored.
  EdgeSearch(const Graph& graph, Thinning thinning)
      : graph_(graph), thinning_(thinning), marks_(graph.vertex_count()) {}

  /// The vertices that get an edge from `source`, ascending. Valid until the next run.
  std::span<const Vertex> run(Vertex source, std::span<const PointIndex> point_at, Hops edge_limit);

  /// Takes the last run on to `radius`, which is at least its edge limit. Gives all the vertices so near, by distance.
  std::span<const Vertex> widen(Hops radius);

  /// These take a vertex that the search has seen.
  Hops hops_to(Vertex vertex) const { return marks_[vertex].hops; }
  Vertex towards_source(Vertex vertex) const;

 private:
  static constexpr Hops kUnseen = std::numeric_limits<Hops>::max();
  static constexpr std::int32_t kUnserved = -1;

  struct Mark {
    Hops hops = kUnseen;
    std::int32_t slack = kUnserved;  ///< What is left of an allowance, on the best known way here through an edge.
  };

  void add_layer(Hops hops);
  void spread_slack();

  const Graph& graph_;
  Thinning thinning_;
  std::vector<Mark> marks_;
  std::vector<Vertex> seen_;     ///< By distance.
  std::size_t last_layer_ = 0;   ///< Where it begins in `seen_`.
  std::vector<Vertex> changed_;  ///< Their slack has yet to reach their neighbours.
  std::vector<Vertex> heads_;
};

}  // namespace byway::nets
