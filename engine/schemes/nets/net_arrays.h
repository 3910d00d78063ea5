// Views of the stored levels, the parts of them that make up a label, and the failure-free decoder.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "engine/labels/array_set.h"
#include "engine/labels/pieces.h"
#include "engine/schemes/nets/layout.h"

namespace byway::nets {

/// The points from `begin` up to `end`.
struct PointRange {
  PointIndex begin;
  PointIndex end;

  PointIndex size() const { return end - begin; }
};

/// The last of `items` whose key is at most `point`, or null. The keys ascend. Unlike `std::upper_bound` it does not
/// branch on them, which a search that looks up every node that it meets could not predict.
template <class Item, class Key = std::identity>
const Item* last_up_to(std::span<const Item> items, PointIndex point, const Key& key = {}) {
  if (items.empty() || key(items.front()) > point) return nullptr;
  const Item* last = items.data();
  for (std::size_t count = items.size(); count > 1; count -= count / 2) {
    last += key(last[count / 2]) <= point ? count / 2 : 0;
  }
  return last;
}

/// The points near one point, ascending, and how far each is.
struct Ball {
  std::span<const PointIndex> points;
  VariableWidthArray::Slice hops;

  std::optional<Distance> hops_to(PointIndex point) const {
    const PointIndex* entry = last_up_to(points, point);
    if (entry == nullptr || *entry != point) return std::nullopt;
    return hops[entry - points.data()];
  }
};

struct Level {
  Level(const ArraySet& arrays, std::size_t level, Scale radii);

  Ball ball_of(PointIndex point) const;

  /// The result may view `unpacked`.
  std::span<const LevelEdge> edges_of(PointIndex point, std::vector<LevelEdge>& unpacked) const;

  /// Appends the runs of points in the ball of `point` that are within `radius` of it.
  void add_points_within(PointIndex point, Hops radius, std::vector<PointRange>& runs) const;

  PointRange children_of(PointRange parents) const;

  Scale scale;
  Array<Vertex> vertex;
  Array<PointIndex> first_child;  ///< Not on level 0.
  Array<std::uint64_t> first_in_ball;
  Array<PointIndex> ball_points;
  VariableWidthArray ball_hops;
  bool is_packed;  ///< Otherwise the file is of the first release, and has `plain_edges`.
  Array<std::uint64_t> first_edge;
  Array<std::uint8_t> packed_edges;
  Array<LevelEdge> plain_edges;
  std::uint64_t edge_count;  ///< Each direction counts.
};

struct DistanceBounds {
  Distance lower = 0;
  Distance upper = kUnreachable;  ///< The length of a walk; at most 1 + epsilon times the distance.
};

class NetArrays {
 public:
  explicit NetArrays(const ArraySet& arrays);

  const std::vector<Level>& levels() const { return levels_; }
  double epsilon() const { return epsilon_; }
  Vertex vertex_count() const { return static_cast<Vertex>(levels_.front().vertex.size()); }

  /// One for each level.
  std::span<const StandIn> stand_ins(Vertex vertex) const {
    return stand_ins_.slice(vertex * levels_.size(), levels_.size());
  }

  /// Those of `vertices` on one level, each with the largest offset of the vertices that share it.
  std::vector<StandIn> distinct_stand_ins(std::span<const Vertex> vertices, std::size_t level) const;

  /// On the distance in the intact graph, from the labels of the two vertices. Both are infinite between components.
  DistanceBounds bounds(Vertex source, Vertex target) const;

  /// A label is the vertex's own rows, and the part of its stand-in on each level. No two of these overlap.
  void add_own_rows(Vertex vertex, Pieces& pieces) const;
  void add_part(std::size_t level, PointIndex stand_in, Pieces& pieces) const;

 private:
  double epsilon_;
  Array<Scale> scales_;
  Array<StandIn> stand_ins_;
  std::vector<Level> levels_;
};

}  // namespace byway::nets
