// The bounded searches from the points of the nets, which find their balls, their edges and the ports along those.
#pragma once

#include <tbb/enumerable_thread_specific.h>

#include "engine/schemes/nets/edge_search.h"
#include "engine/schemes/nets/hierarchy.h"
#include "engine/schemes/nets/routing.h"
#include "kernels/multi_source/multi_source.h"

namespace byway::nets {

/// The rows of a run of consecutive points.
struct LevelRows {
  std::vector<std::uint32_t> ball_sizes;
  std::vector<PointIndex> ball_points;
  std::vector<Hops> ball_hops;
  std::vector<std::uint32_t> packed_sizes;
  std::vector<std::uint8_t> packed_edges;
  std::uint64_t edge_count = 0;
  std::vector<OwnedPort> ports;
};

class LevelSearch {
 public:
  /// Keeps a reference to `hierarchy`.
  LevelSearch(const Graph& graph, const Hierarchy& hierarchy, double epsilon, bool routing);

  const std::vector<Scale>& scales() const { return scales_; }

  /// Thread-safe.
  LevelRows rows_of(std::size_t level, PointIndex begin, PointIndex end);

 private:
  /// The points of a level, in `lowest_`.
  struct Placement {
    std::vector<Vertex> vertex_of;     ///< Ascending.
    std::vector<PointIndex> point_at;  ///< The inverse.
  };

  void add_balls(std::size_t level, std::span<const Vertex> sources, LevelRows& rows);
  void add_ball_of_edge_search(std::size_t level, LevelRows& rows);
  void add_edges(std::size_t level, Vertex source, LevelRows& rows);

  const std::vector<Vertex>& original_of_;
  std::vector<Scale> scales_;
  bool routing_;
  Graph lowest_;  ///< Simple, and numbered as the points of level 0, which keeps neighbours close in memory.
  std::vector<Hops> unit_weights_;
  std::vector<Placement> placements_;
  tbb::enumerable_thread_specific<kernels::MultiSourceSearch<Hops>> ball_searches_;
  tbb::enumerable_thread_specific<EdgeSearch> edge_searches_;
};

}  // namespace byway::nets
