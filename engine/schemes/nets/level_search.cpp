#include "engine/schemes/nets/level_search.h"

#include "engine/parallel/interrupt.h"

namespace byway::nets {
namespace {

constexpr PointIndex kNotAPoint = std::numeric_limits<PointIndex>::max();

// An arc weighs one `kHop`, less 1 if it leaves a point. So a search finds the shortest path that leaves the most
// points, and a distance tells both its hops and their number.
constexpr Distance kHop = Distance{1} << 31;

constexpr Distance hops_of(Distance distance) { return (distance + kHop - 1) / kHop; }
constexpr Distance points_left(Distance distance) { return hops_of(distance) * kHop - distance; }

}  // namespace

Graph lowest_level_graph(const Graph& graph, const Hierarchy& hierarchy) {
  const std::vector<StandIn>& number_of = hierarchy.nets.front().stand_in;
  std::vector<Arc> arcs;
  arcs.reserve(graph.arc_count());
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      arcs.push_back({number_of[tail].point, number_of[graph.head[a]].point, 1});
    }
  }
  return Graph::from_arcs(graph.vertex_count(), arcs).simplified();
}

LevelSearch::LevelSearch(const Graph& lowest, const Hierarchy& hierarchy, std::size_t level, Scale scale, bool routing)
    : graph_(lowest),
      original_of_(hierarchy.nets.front().vertex),
      scale_(scale),
      routing_(routing),
      point_at_(lowest.vertex_count(), kNotAPoint),
      weight_(lowest.arc_count(), kHop) {
  for (const Vertex original : hierarchy.nets[level].vertex) {
    const Vertex vertex = hierarchy.nets.front().stand_in[original].point;
    point_at_[vertex] = static_cast<PointIndex>(vertex_of_.size());
    vertex_of_.push_back(vertex);
    for (const ArcIndex a : graph_.arcs_from(vertex)) --weight_[a];
  }
}

LevelRows LevelSearch::rows_of(PointIndex begin, PointIndex end) {
  Workspace& workspace = workspaces_.local();
  if (routing_) workspace.latest_target.resize(graph_.vertex_count(), kNoVertex);
  LevelRows rows;
  std::vector<Vertex> points_reached;
  for (std::size_t first = begin; first < end; first += kernels::kSourcesPerSearch) {
    poll_interrupt();
    const auto sources = std::span(vertex_of_).subspan(first, std::min(end - first, kernels::kSourcesPerSearch));
    workspace.search.run({graph_.first_out, graph_.head, weight_}, sources, scale_.ball * kHop);
    points_reached.clear();
    std::ranges::copy_if(workspace.search.reached(), std::back_inserter(points_reached),
                         [&](Vertex vertex) { return point_at_[vertex] != kNotAPoint; });

    for (std::size_t lane = 0; lane < sources.size(); ++lane) {
      std::uint32_t& ball_size = rows.ball_sizes.emplace_back();
      std::uint32_t& degree = rows.degrees.emplace_back();
      for (const Vertex vertex : points_reached) {
        const Distance distance = workspace.search.distances(vertex)[lane];
        if (distance == kUnreachable) continue;
        const auto hops = static_cast<Hops>(hops_of(distance));
        ++ball_size;
        rows.ball_points.push_back(point_at_[vertex]);
        rows.ball_hops.push_back(hops);

        // With another point on a shortest path, shorter edges make up the same length.
        if (hops > scale_.edge_limit || points_left(distance) != 1) continue;
        ++degree;
        rows.edges.push_back({point_at_[vertex], hops});
        if (routing_) add_ports(vertex, sources[lane], lane, workspace, rows);
      }
    }
  }
  return rows;
}

// Every level picks the same neighbour for a target, so their ports merge into one table.
void LevelSearch::add_ports(Vertex from, Vertex target, std::size_t lane, Workspace& workspace, LevelRows& rows) const {
  const auto hops_to_target = [&](Vertex vertex) { return hops_of(workspace.search.distances(vertex)[lane]); };
  while (from != target && workspace.latest_target[from] != target) {
    workspace.latest_target[from] = target;
    ArcIndex a = graph_.first_out[from];
    while (hops_to_target(graph_.head[a]) >= hops_to_target(from)) ++a;
    rows.ports.push_back({original_of_[from], original_of_[target], original_of_[graph_.head[a]]});
    from = graph_.head[a];
  }
}

}  // namespace byway::nets
