// The bounded searches from the points of one net, which find their balls, their edges and the ports towards them.
#pragma once

#include <tbb/enumerable_thread_specific.h>

#include "engine/schemes/nets/hierarchy.h"
#include "engine/schemes/nets/routing.h"
#include "kernels/multi_source/multi_source.h"

namespace byway::nets {

/// The rows of a run of consecutive points.
struct LevelRows {
  std::vector<std::uint32_t> ball_sizes;
  std::vector<PointIndex> ball_points;
  std::vector<Hops> ball_hops;
  std::vector<std::uint32_t> degrees;
  std::vector<LevelEdge> edges;
  std::vector<OwnedPort> ports;
};

/// The graph of level 0: simple, and numbered as that level's points, which keeps neighbours close in memory.
Graph lowest_level_graph(const Graph& graph, const Hierarchy& hierarchy);

class LevelSearch {
 public:
  /// Keeps references to `lowest` and `hierarchy`.
  LevelSearch(const Graph& lowest, const Hierarchy& hierarchy, std::size_t level, Scale scale, bool routing);

  /// Thread-safe. Takes each point at most once.
  LevelRows rows_of(PointIndex begin, PointIndex end);

 private:
  struct Workspace {
    kernels::MultiSourceSearch<Distance> search;
    std::vector<Vertex> latest_target;  ///< Of the ports made for each vertex.
  };

  void add_ports(Vertex from, Vertex target, std::size_t lane, Workspace& workspace, LevelRows& rows) const;

  const Graph& graph_;
  const std::vector<Vertex>& original_of_;
  Scale scale_;
  bool routing_;
  std::vector<Vertex> vertex_of_;     ///< For each point, its vertex of `graph_`; ascending.
  std::vector<PointIndex> point_at_;  ///< The inverse.
  std::vector<Distance> weight_;
  tbb::enumerable_thread_specific<Workspace> workspaces_;
};

}  // namespace byway::nets
