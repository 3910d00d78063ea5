#include "engine/schemes/nets/net_arrays.h"

#include "engine/core/error.h"
#include "engine/labels/row_range.h"
#include "engine/schemes/nets/packed_edges.h"

namespace byway::nets {
namespace {

void add_level_graph(const Level& level, PointRange points, Pieces& pieces) {
  pieces.add(level.vertex, points.begin, points.size());
  pieces.add(level.first_edge, points.begin, points.size() + std::uint64_t{1});
  const std::uint64_t first = level.first_edge[points.begin];
  const std::uint64_t count = level.first_edge[points.end] - first;
  if (level.is_packed) {
    pieces.add(level.packed_edges, first, count);
  } else {
    pieces.add(level.plain_edges, first, count);
  }
}

}  // namespace

Level::Level(const ArraySet& arrays, std::size_t level, Scale radii)
    : scale(radii),
      vertex(arrays.get<Vertex>(level_array(level, "vertex"))),
      first_in_ball(arrays.get<std::uint64_t>(level_array(level, "first_in_ball"))),
      ball_points(arrays.get<PointIndex>(level_array(level, "ball_points"))),
      ball_hops(arrays.stored(level_array(level, "ball_hops"))),
      is_packed(!arrays.has(level_array(level, "edges"))),
      first_edge(arrays.get<std::uint64_t>(level_array(level, is_packed ? "first_packed" : "first_edge"))) {
  if (is_packed) {
    packed_edges = arrays.get<std::uint8_t>(level_array(level, "packed_edges"));
    edge_count = arrays.integer(edge_count_property(level));
  } else {
    plain_edges = arrays.get<LevelEdge>(level_array(level, "edges"));
    edge_count = plain_edges.size();
  }
  if (level > 0) first_child = arrays.get<PointIndex>(level_array(level, "first_child"));
}

Ball Level::ball_of(PointIndex point) const {
  const RowRange rows = rows_of(first_in_ball, point);
  return {ball_points.slice(rows.begin, rows.count), ball_hops.slice(rows.begin, rows.count)};
}

std::span<const LevelEdge> Level::edges_of(PointIndex point, std::vector<LevelEdge>& unpacked) const {
  const RowRange rows = rows_of(first_edge, point);
  if (!is_packed) return plain_edges.slice(rows.begin, rows.count);
  unpack_edges(point, packed_edges.slice(rows.begin, rows.count), unpacked);
  return unpacked;
}

void Level::add_points_within(PointIndex point, Hops radius, std::vector<PointRange>& runs) const {
  const Ball ball = ball_of(point);
  const std::size_t earlier_runs = runs.size();
  for (std::size_t i = 0; i < ball.points.size(); ++i) {
    if (ball.hops[i] > radius) continue;
    if (ball.points[i] >= vertex.size()) vertex.stored().report_overrun(ball.points[i], 1);
    if (runs.size() == earlier_runs || runs.back().end != ball.points[i]) {
      runs.push_back({ball.points[i], ball.points[i]});
    }
    ++runs.back().end;
  }
}

PointRange Level::children_of(PointRange parents) const {
  return {first_child[parents.begin], first_child[parents.end]};
}

NetArrays::NetArrays(const ArraySet& arrays)
    : epsilon_(arrays.real("epsilon")),
      scales_(arrays.get<Scale>(kScales)),
      stand_ins_(arrays.get<StandIn>(kStandIns)) {
  for (const Scale& scale : scales_.all()) levels_.emplace_back(arrays, levels_.size(), scale);
  if (levels_.empty()) throw DamagedLabels("the labels are damaged: they have no levels");
  if (!(epsilon_ > 0)) throw DamagedLabels("the labels are damaged: epsilon is not above 0");
}

std::vector<StandIn> NetArrays::distinct_stand_ins(std::span<const Vertex> vertices, std::size_t level) const {
  std::vector<StandIn> distinct;
  distinct.reserve(vertices.size());
  for (const Vertex vertex : vertices) distinct.push_back(stand_ins(vertex)[level]);
  std::ranges::sort(distinct, std::greater<>(), [](StandIn each) { return std::pair(each.point, each.offset); });
  distinct.erase(std::ranges::unique(distinct, {}, &StandIn::point).begin(), distinct.end());
  return distinct;
}

// The stand-ins of two vertices are in each other's balls from the top down to a level that is fine enough.
DistanceBounds NetArrays::bounds(Vertex source, Vertex target) const {
  const std::span<const StandIn> from = stand_ins(source);
  const std::span<const StandIn> to = stand_ins(target);
  DistanceBounds known;
  for (std::size_t level = levels_.size(); level-- > 0;) {
    const std::optional<Distance> found = levels_[level].ball_of(from[level].point).hops_to(to[level].point);
    if (!found && level + 1 == levels_.size()) return {kUnreachable, kUnreachable};

    const Distance apart = found.value_or(levels_[level].scale.ball + Distance{1});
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

  std::vector<PointRange> runs;
  if (level + 1 == levels_.size()) own.add_points_within(stand_in, own.scale.ball, runs);
  for (const PointRange points : runs) add_level_graph(own, points, pieces);
  if (level == 0) return;

  runs.clear();
  own.add_points_within(stand_in, own.scale.zone, runs);
  for (const PointRange parents : runs) {
    pieces.add(own.first_child, parents.begin, parents.size() + std::uint64_t{1});
    add_level_graph(levels_[level - 1], own.children_of(parents), pieces);
  }
}

}  // namespace byway::nets
