#include "engine/schemes/nets/net_arrays.h"

#include "engine/core/error.h"
#include "engine/labels/row_range.h"

namespace byway::nets {
namespace {

void add_level_graph(const Level& level, PointRange points, Pieces& pieces) {
  pieces.add(level.vertex, points.begin, points.size());
  pieces.add(level.first_edge, points.begin, points.size() + std::uint64_t{1});
  const std::uint64_t first = level.first_edge[points.begin];
  pieces.add(level.edges, first, level.first_edge[points.end] - first);
}

}  // namespace

Level::Level(const ArraySet& arrays, std::size_t level, Scale radii)
    : scale(radii),
      vertex(arrays.get<Vertex>(level_array(level, "vertex"))),
      first_in_ball(arrays.get<std::uint64_t>(level_array(level, "first_in_ball"))),
      ball_points(arrays.get<PointIndex>(level_array(level, "ball_points"))),
      ball_hops(arrays.stored(level_array(level, "ball_hops"))),
      first_edge(arrays.get<std::uint64_t>(level_array(level, "first_edge"))),
      edges(arrays.get<LevelEdge>(level_array(level, "edges"))) {
  if (level > 0) first_child = arrays.get<PointIndex>(level_array(level, "first_child"));
}

Ball Level::ball_of(PointIndex point) const {
  const RowRange rows = rows_of(first_in_ball, point);
  return {ball_points.slice(rows.begin, rows.count), ball_hops.slice(rows.begin, rows.count)};
}

std::span<const LevelEdge> Level::edges_of(PointIndex point) const {
  const RowRange rows = rows_of(first_edge, point);
  return edges.slice(rows.begin, rows.count);
}

std::vector<PointRange> Level::points_within(PointIndex point, Hops radius) const {
  const Ball ball = ball_of(point);
  std::vector<PointRange> runs;
  for (std::size_t i = 0; i < ball.points.size(); ++i) {
    if (ball.hops[i] > radius) continue;
    if (ball.points[i] >= vertex.size()) vertex.stored().report_overrun(ball.points[i], 1);
    if (runs.empty() || runs.back().end != ball.points[i]) runs.push_back({ball.points[i], ball.points[i]});
    ++runs.back().end;
  }
  return runs;
}

PointRange Level::children_of(PointRange parents) const {
  return {first_child[parents.begin], first_child[parents.end]};
}

NetArrays::NetArrays(const ArraySet& arrays)
    : scales_(arrays.get<Scale>(kScales)), stand_ins_(arrays.get<StandIn>(kStandIns)) {
  for (const Scale& scale : scales_.all()) levels_.emplace_back(arrays, levels_.size(), scale);
  if (levels_.empty()) throw DamagedLabels("the labels are damaged: they have no levels");
}

// The stand-ins of two vertices are in each other's balls from the top down to a level that is fine enough.
DistanceBounds NetArrays::bounds(Vertex source, Vertex target) const {
  const std::span<const StandIn> from = stand_ins(source);
  const std::span<const StandIn> to = stand_ins(target);
  DistanceBounds known;
  for (std::size_t level = levels_.size(); level-- > 0;) {
    const Ball ball = levels_[level].ball_of(from[level].point);
    const auto entry = std::ranges::lower_bound(ball.points, to[level].point);
    const bool found = entry != ball.points.end() && *entry == to[level].point;
    if (!found && level + 1 == levels_.size()) return {kUnreachable, kUnreachable};

    const Distance apart = found ? ball.hops[entry - ball.points.begin()] : levels_[level].scale.ball + Distance{1};
    const Distance offsets = Distance{from[level].offset} + to[level].offset;
    known.lower = std::max(known.lower, apart - std::min(apart, offsets));
    if (!found) break;
    known.upper = std::min(known.upper, apart + offsets);
  }
  return known;
}

void NetArrays::add_own_rows(Vertex vertex, Pieces& pieces) const {
  pieces.add_all(scales_);
  pieces.add(stand_ins_, vertex * levels_.size(), levels_.size());
}

void NetArrays::add_part(std::size_t level, PointIndex stand_in, Pieces& pieces) const {
  const Level& own = levels_[level];
  const RowRange rows = rows_of(own.first_in_ball, stand_in);
  pieces.add(own.first_in_ball, stand_in, 2);
  pieces.add(own.ball_points, rows.begin, rows.count);
  pieces.add(own.ball_hops, rows.begin, rows.count);

  if (level + 1 == levels_.size()) {
    for (const PointRange points : own.points_within(stand_in, own.scale.ball)) add_level_graph(own, points, pieces);
  }
  if (level == 0) return;
  for (const PointRange parents : own.points_within(stand_in, own.scale.zone)) {
    pieces.add(own.first_child, parents.begin, parents.size() + std::uint64_t{1});
    add_level_graph(levels_[level - 1], own.children_of(parents), pieces);
  }
}

}  // namespace byway::nets
