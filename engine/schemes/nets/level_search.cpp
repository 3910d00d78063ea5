#include "engine/schemes/nets/level_search.h"

#include "engine/parallel/interrupt.h"
#include "engine/schemes/nets/packed_edges.h"

namespace byway::nets {
namespace {

/// Higher up, the sources of a vector search are so far apart that it scans a vertex once for each.
constexpr std::size_t kLevelsOfJointSearches = 3;

/// Leaves out loops, parallel arcs and the weights.
Graph renumbered_simply(const Graph& graph, std::span<const Vertex> original_of, std::span<const Vertex> number_of) {
  Graph simple;
  simple.head.reserve(graph.arc_count());
  for (const Vertex tail : original_of) {
    Vertex previous = tail;
    for (const ArcIndex a : graph.arcs_from(tail)) {
      if (graph.head[a] != tail && graph.head[a] != previous) simple.head.push_back(number_of[graph.head[a]]);
      previous = graph.head[a];
    }
    std::sort(simple.head.begin() + simple.first_out.back(), simple.head.end());
    simple.first_out.push_back(static_cast<ArcIndex>(simple.head.size()));
  }
  return simple;
}

}  // namespace

LevelSearch::LevelSearch(const Graph& graph, const Hierarchy& hierarchy, double epsilon, bool routing)
    : original_of_(hierarchy.nets.front().vertex),
      scales_(choose_scales(epsilon, hierarchy.diameter_bound)),
      routing_(routing),
      placements_(scales_.size()),
      edge_searches_([this, epsilon] { return EdgeSearch(lowest_, Thinning(epsilon)); }) {
  std::vector<Vertex> number_of(graph.vertex_count());
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) number_of[original_of_[vertex]] = vertex;
  lowest_ = renumbered_simply(graph, original_of_, number_of);
  unit_weights_.assign(lowest_.arc_count(), 1);
  for (std::size_t level = 0; level < placements_.size(); ++level) {
    Placement& placement = placements_[level];
    placement.point_at.assign(graph.vertex_count(), kNotAPoint);
    for (const Vertex original : hierarchy.nets[level].vertex) {
      placement.point_at[number_of[original]] = static_cast<PointIndex>(placement.vertex_of.size());
      placement.vertex_of.push_back(number_of[original]);
    }
  }
}

LevelRows LevelSearch::rows_of(std::size_t level, PointIndex begin, PointIndex end) {
  LevelRows rows;
  for (std::size_t first = begin; first < end; first += kernels::kSourcesPerSearch) {
    poll_interrupt();
    const auto sources =
        std::span(placements_[level].vertex_of).subspan(first, std::min(end - first, kernels::kSourcesPerSearch));
    if (level < kLevelsOfJointSearches) add_balls(level, sources, rows);
    for (const Vertex source : sources) {
      add_edges(level, source, rows);
      if (level >= kLevelsOfJointSearches) add_ball_of_edge_search(level, rows);
    }
  }
  return rows;
}

void LevelSearch::add_balls(std::size_t level, std::span<const Vertex> sources, LevelRows& rows) {
  const std::vector<PointIndex>& point_at = placements_[level].point_at;
  kernels::MultiSourceSearch<Hops>& search = ball_searches_.local();
  const Hops radius = std::min(scales_[level].ball, kernels::kInfinite<Hops> - 1);
  search.run({lowest_.first_out, lowest_.head, unit_weights_}, sources, radius);
  std::vector<Vertex> points_reached;
  std::ranges::copy_if(search.reached(), std::back_inserter(points_reached),
                       [&](Vertex vertex) { return point_at[vertex] != kNotAPoint; });

  for (std::size_t lane = 0; lane < sources.size(); ++lane) {
    std::uint32_t& ball_size = rows.ball_sizes.emplace_back();
    for (const Vertex vertex : points_reached) {
      const Hops hops = search.distances(vertex)[lane];
      if (hops > radius) continue;
      ++ball_size;
      rows.ball_points.push_back(point_at[vertex]);
      rows.ball_hops.push_back(hops);
    }
  }
}

void LevelSearch::add_ball_of_edge_search(std::size_t level, LevelRows& rows) {
  const Placement& placement = placements_[level];
  EdgeSearch& search = edge_searches_.local();
  const std::size_t before = rows.ball_points.size();
  for (const Vertex vertex : search.widen(scales_[level].ball)) {
    if (placement.point_at[vertex] != kNotAPoint) rows.ball_points.push_back(placement.point_at[vertex]);
  }
  const auto ball = std::span(rows.ball_points).subspan(before);
  std::ranges::sort(ball);
  for (const PointIndex point : ball) rows.ball_hops.push_back(search.hops_to(placement.vertex_of[point]));
  rows.ball_sizes.push_back(static_cast<std::uint32_t>(ball.size()));
}

void LevelSearch::add_edges(std::size_t level, Vertex source, LevelRows& rows) {
  const std::vector<PointIndex>& point_at = placements_[level].point_at;
  EdgeSearch& search = edge_searches_.local();
  std::vector<LevelEdge> edges;
  for (const Vertex head : search.run(source, point_at, scales_[level].edge_limit)) {
    edges.push_back({point_at[head], search.hops_to(head)});
    for (Vertex next = head; routing_ && next != source;) {
      const Vertex owner = search.towards_source(next);
      rows.ports.push_back({original_of_[owner], original_of_[head], original_of_[next]});
      next = owner;
    }
  }
  const std::size_t packed_before = rows.packed_edges.size();
  pack_edges(point_at[source], edges, rows.packed_edges);
  rows.packed_sizes.push_back(narrow<std::uint32_t>(rows.packed_edges.size() - packed_before));
  rows.edge_count += edges.size();
}

}  // namespace byway::nets
